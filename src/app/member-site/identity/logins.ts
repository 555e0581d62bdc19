import { sql, updateRecord, type Context } from '../../../index.js'
import type { Proof } from './visitor.js'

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
  const [inactive] = await context.db.query<{ at: Date }>(sql`
    SELECT ${context.now} AS at FROM "User" WHERE id = ${userId} AND "activatedAt" IS NULL`)
  if (!inactive) return
  await updateRecord(context, 'User', userId, { activatedAt: inactive.at.toISOString() })
}
