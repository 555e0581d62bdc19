import { Refusal, sql, type Context, type Sql } from '../../../index.js'
import { memberPath } from '../pages/page.js'
import { DEFAULT_PICTURE_PATH } from '../pages/styles.js'
import type { PRIVACY } from './privacy.js'

export const LINK_FIELDS = ['website', 'githubUrl'] as const
export const TEXT_FIELDS = [
  'bio',
  'location',
  'birthDate',
  ...LINK_FIELDS,
  'twitterHandle',
] as const

export interface Profile
  extends
    Record<(typeof TEXT_FIELDS)[number] | 'newEmail' | 'language', string | null>,
    Record<(typeof PRIVACY)[number]['setting'] | 'hasPicture', boolean | null> {
  userId: number
  username: string
  email: string
}

/** Of the user `u` that `which` names. A user who lacks a profile reads as one with none filled in. */
export async function readProfile({ db }: Context, which: Sql): Promise<Profile> {
  const [profile] = await db.query<Profile>(sql`
    SELECT u.id AS "userId", u.username, coalesce(u.email, '') AS email, u.language, l."newEmail", p.bio, p.location, p."birthDate",
      p.website, p."githubUrl", p."twitterHandle", p."showBio", p."showLocation", p."showEmail",
      p."showBirthDate", p.picture IS NOT NULL AS "hasPicture"
    FROM "User" u LEFT JOIN "Profile" p ON p."userId" = u.id
    LEFT JOIN "MemberLogin" l ON l."userId" = u.id
    WHERE ${which}`)
  if (!profile) throw new Refusal('There is no member of this name.', { kind: 'missing' })
  return profile
}

export function picturePath({ username, hasPicture }: Profile): string {
  return hasPicture ? `${memberPath(username)}/picture` : DEFAULT_PICTURE_PATH
}
