import type { Request } from 'express'
import { isAddress, Refusal, sql, updateRecord, type Context } from '../../../index.js'
import { mailMembers, newAddressMail, oldAddressMail } from '../access/mails.js'
import { withinLimits } from '../identity/limits.js'
import { BAD_ADDRESS, usernameFault } from '../identity/names.js'
import { asMember } from '../identity/visitor.js'
import { isTicked } from '../pages/fields.js'
import { refuseFaults, type FormValues } from '../pages/form.js'
import { PRIVACY } from './privacy.js'
import { LINK_FIELDS, TEXT_FIELDS, type Profile } from './read.js'

interface Edit {
  request: Request
  profile: Profile
  values: FormValues
  picture?: Buffer
}

type Faults = Record<string, string | undefined>

/** All or nothing, with every fault named at once. Says whether a new address awaits confirmation. */
export async function saveProfile(site: Context, edit: Edit): Promise<boolean> {
  const { request, profile, values } = edit
  const { userId } = profile
  const username = changed(values.username, profile.username)?.normalize()
  const email = changed(values.email, profile.email)
  const faults = await check(site, values, { username, email })
  if (email && !Object.values(faults).some(Boolean)) {
    const attempt = { request, purpose: 'new address', name: String(userId) }
    await withinLimits(site, attempt, async () => undefined)
  }
  await asMember(site, profile, async (context) => {
    const ofUser = await faultsOf(
      updateRecord(context, 'User', userId, {
        username,
        language: values.language === '' ? null : values.language,
      }),
    )
    const id = await profileId(context, userId)
    const ofProfile = await faultsOf(updateRecord(context, 'Profile', id, profileInput(edit)))
    const own = Object.entries(faults).filter(([, fault]) => fault)
    refuseFaults({ ...ofUser, ...ofProfile, ...Object.fromEntries(own) })
    if (email || isTicked(values.cancelNewEmail)) await awaitAddress(context, userId, email)
  })
  return email !== undefined
}

/** What staff or an import stored passes untouched, even if a member could not have typed it. */
function changed(given: string | undefined, stored: string): string | undefined {
  return given?.trim() === stored.trim() ? undefined : given?.trim()
}

async function check(
  { db, today }: Context,
  values: FormValues,
  { username, email }: FormValues,
): Promise<Faults> {
  const [clock] = await db.query<{ day: string }>(sql`SELECT ${today} AS day`)
  const born = values.birthDate?.trim() ?? ''
  const isUnborn = /^\d{4}-/.test(born) && clock && born > clock.day
  return {
    username: username === undefined ? undefined : usernameFault(username),
    email: email === undefined || isAddress(email) ? undefined : BAD_ADDRESS,
    birthDate: isUnborn ? 'A birth date cannot be in the future.' : undefined,
    ...Object.fromEntries(LINK_FIELDS.map((name) => [name, linkFault(values[name]?.trim())])),
  }
}

function linkFault(link: string | undefined): string | undefined {
  if (!link || (/^https?:\/\/\S+$/i.test(link) && URL.canParse(link))) return undefined
  return 'Enter an address that starts with https:// or http://.'
}

async function faultsOf(saving: Promise<unknown>): Promise<Faults> {
  try {
    await saving
    return {}
  } catch (error) {
    if (error instanceof Refusal && Object.keys(error.fields).length > 0) return error.fields
    throw error
  }
}

/** Restored data may lack the profile. */
async function profileId({ db }: Context, userId: number): Promise<number> {
  const [profile] = await db.query<{ id: number }>(sql`
    WITH own AS (SELECT id FROM "Profile" WHERE "userId" = ${userId}),
    made AS (INSERT INTO "Profile" ("userId") SELECT ${userId} WHERE NOT EXISTS (TABLE own) RETURNING id)
    TABLE own UNION ALL TABLE made`)
  if (!profile) throw new Error('The profile was not made')
  return profile.id
}

/** Only these fields are the member's to change, and only those that were sent do. */
function profileInput({ values, picture }: Edit): Record<string, unknown> {
  const input: Record<string, unknown> = {}
  for (const name of TEXT_FIELDS) if (name in values) input[name] = values[name]?.trim() || null
  for (const { setting } of PRIVACY)
    if (setting in values) input[setting] = isTicked(values[setting])
  if (picture) input.picture = picture.toString('base64')
  else if (isTicked(values.removePicture)) input.picture = null
  return input
}

async function awaitAddress(context: Context, userId: number, email?: string): Promise<void> {
  await context.db.execute(sql`
    WITH links AS (DELETE FROM "MemberLink" WHERE "userId" = ${userId} AND purpose = 'change-address')
    UPDATE "MemberLogin" SET "newEmail" = ${email} WHERE "userId" = ${userId}`)
  if (!email) return
  await mailMembers(context, newAddressMail, sql`u.id = ${userId}`, sql`${email}::text`)
  await mailMembers(context, oldAddressMail, sql`u.id = ${userId}`)
}
