import type { Request } from 'express'
import { clientAddress, networkOf, sql, throttled, updateRecord } from '../../../index.js'
import type { Context, Sql } from '../../../index.js'
import type { Proof } from './visitor.js'

const USERNAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]*$/u

export const USERNAME_HELP = 'Letters, digits, dots, dashes and underscores.'
export const BAD_ADDRESS = 'Enter an email address, such as name@example.org.'

/** With no `@`, so that nobody can take another's address as a username. */
export function usernameFault(username: string): string | undefined {
  if (USERNAME.test(username)) return undefined
  return 'Start with a letter or a digit, and use only letters, digits, dots, dashes and underscores.'
}

/** The users `u` who have this username or this address. */
export function isCalled(name: string): Sql {
  const text = name.includes('\0') ? null : name
  const address = name.includes('@') ? text : null
  return sql`(lower(u.username) = lower(${text}) OR lower(u.email) = lower(${address}))`
}

/** Every call that gives nothing counts against the limits, so `work` that mails gives nothing. */
export function withinLimits<Result>(
  context: Context,
  { request, purpose, name }: { request: Request; purpose: string; name: string },
  work: () => Promise<Result>,
): Promise<Result> {
  const address = networkOf(clientAddress(request, context.settings))
  return throttled(
    context,
    { purpose: `member ${purpose}`, account: accountOf(name), address },
    work,
  )
}

/** Kept apart from the counts of a staff account with the same address. */
export function accountOf(name: string): string {
  return `member ${name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase()}`
}

/** Ends every session, every link and any change of address that is under way. */
export async function setPassword({ db }: Context, userId: number, hash: string): Promise<Proof> {
  const [proof] = await db.query<Proof>(sql`
    WITH links AS (DELETE FROM "MemberLink" WHERE "userId" = ${userId})
    INSERT INTO "MemberLogin" ("userId", "passwordHash") VALUES (${userId}, ${hash})
    ON CONFLICT ("userId") DO UPDATE
    SET "passwordHash" = excluded."passwordHash", "sessionKey" = excluded."sessionKey", "newEmail" = NULL
    RETURNING "userId", "sessionKey"`)
  if (!proof) throw new Error('The password was not stored')
  return proof
}

export async function activate(context: Context, userId: number): Promise<void> {
  const [due] = await context.db.query<{ at: Date }>(sql`
    SELECT ${context.now} AS at FROM "User" WHERE id = ${userId} AND "activatedAt" IS NULL`)
  if (due) await updateRecord(context, 'User', userId, { activatedAt: due.at.toISOString() })
}
