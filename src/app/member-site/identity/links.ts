import { randomBytes } from 'node:crypto'
import { Refusal, siteAddress, sql, type Context, type Sql } from '../../../index.js'
import { speakOn, localeOf } from '../../speech/speech.js'
import { tokenHash } from '../../tokens/token-hash.js'

const LIFETIMES = {
  verify: '2 days',
  'change-address': '2 days',
  'reset-password': '1 hour',
  invitation: '14 days',
}

/** Also the first part of the link's path. */
export type Purpose = keyof typeof LIFETIMES

export interface Recipient {
  userId: number
  email: string
}

export interface Link extends Recipient {
  username: string
}

/** For the `render` of a secret mail. Gives the link, a blank line and its terms. */
export async function issueLink(
  { db, now, settings }: Context,
  purpose: Purpose,
  { userId, email }: Recipient,
): Promise<string> {
  const token = randomBytes(24).toString('hex')
  await db.execute(sql`
    WITH expired AS (
      DELETE FROM "MemberLink" WHERE "tokenHash" IN (
        SELECT "tokenHash" FROM "MemberLink" WHERE "expiresAt" <= ${now} FOR UPDATE SKIP LOCKED))
    INSERT INTO "MemberLink" ("tokenHash", "userId", purpose, email, "expiresAt")
    VALUES (${tokenHash(token)}, ${userId}, ${purpose}, ${email}, ${now} + ${LIFETIMES[purpose]}::interval)`)
  const link = `${siteAddress(settings)}/${purpose}/${token}`
  return `${link}\n\nThe link works once, within ${LIFETIMES[purpose]}.`
}

/** Staff have let user `u` in, or they have registered. A stored address alone opens nothing. */
export const IS_ADMITTED = sql`EXISTS (SELECT FROM "MemberLogin" WHERE "userId" = u.id AND NOT "isBlocked")`

/** A link is good only while the address that got it is the one of user `u` and login `l`. */
export function isStillFor(purpose: Purpose, email: Sql): Sql {
  const address = purpose === 'change-address' ? sql`l."newEmail"` : sql`u.email`
  return sql`${address} = ${email} AND ${IS_ADMITTED}`
}

/** Changes nothing, since mail scanners open links too. */
export async function findLink(
  { db, now }: Context,
  purpose: Purpose,
  token: string,
): Promise<Link> {
  const [link] = await db.query<Link>(sql`
    SELECT k."userId", k.email, u.username FROM "MemberLink" k
    JOIN "User" u ON u.id = k."userId" LEFT JOIN "MemberLogin" l ON l."userId" = u.id
    WHERE k."tokenHash" = ${tokenHash(token)} AND k.purpose = ${purpose} AND k."expiresAt" > ${now}
      AND ${isStillFor(purpose, sql`k.email`)}`)
  if (!link) throw new DeadLink(purpose)
  speakOn(await localeOf({ db }, link.userId))
  return link
}

/** Call it in the transaction of what the link allows. One member's links take turns. */
export async function spendLink(context: Context, purpose: Purpose, token: string): Promise<void> {
  const { db } = context
  await db.execute(sql`
    SELECT FROM "User" WHERE id = (SELECT "userId" FROM "MemberLink" WHERE "tokenHash" = ${tokenHash(token)})
    FOR NO KEY UPDATE`)
  const { userId } = await findLink(context, purpose, token)
  await db.execute(
    sql`DELETE FROM "MemberLink" WHERE "userId" = ${userId} AND purpose = ${purpose}`,
  )
}

export class DeadLink extends Refusal {
  constructor(readonly purpose: Purpose) {
    super('This link has expired or has been used already.', { kind: 'missing' })
  }
}
