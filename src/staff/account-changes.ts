import { Refusal } from '../base/refusal.js'
import type { Staff } from '../base/roles.js'
import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import { accountById, checkRights, type Account } from './accounts.js'
import { hashPassword } from './passwords.js'
import { endSessions } from './sessions.js'
import { forgetAttempts } from './throttle.js'

export type AccountChange = Partial<Pick<Account, 'role' | 'overrides' | 'isDisabled'>>

export async function changeAccount(
  context: Context,
  id: number,
  change: AccountChange,
): Promise<void> {
  checkRights(context, change)
  await keepingAnAdmin(context, id, async (inside) => {
    await inside.db.execute(sql`
      UPDATE duebook.staff SET
        role = coalesce(${change.role ?? null}, role),
        overrides = coalesce(${change.overrides ? JSON.stringify(change.overrides) : null}, overrides),
        is_disabled = coalesce(${change.isDisabled ?? null}, is_disabled)
      WHERE id = ${id}`)
    if (change.isDisabled) await endSessions(inside, id)
  })
}

export async function removeAccount(context: Context, id: number): Promise<void> {
  await keepingAnAdmin(context, id, async (inside) => {
    await endSessions(inside, id)
    await inside.db.execute(sql`DELETE FROM duebook.staff WHERE id = ${id}`)
  })
}

function keepingAnAdmin(
  context: Context,
  id: number,
  change: (inside: Context) => Promise<void>,
): Promise<void> {
  return withStaffLocked(context, async (inside) => {
    const { email, role, isDisabled } = await accountById(inside, id)
    await change(inside)
    if (role !== 'admin' || isDisabled) return
    const admins = await inside.db.query(
      sql`SELECT FROM duebook.staff WHERE role = 'admin' AND NOT is_disabled LIMIT 1`,
    )
    if (admins.length === 0) {
      throw new Refusal(`${email} is the last admin. Make someone else an admin first.`)
    }
  })
}

/** A transaction in which nobody else changes who the admins are. */
export function withStaffLocked<Result>(
  context: Context,
  work: (inside: Context) => Promise<Result>,
): Promise<Result> {
  return context.db.transaction(async (db) => {
    await db.execute(sql`SELECT pg_advisory_xact_lock(hashtextextended('duebook.staff', 0))`)
    return work({ ...context, db })
  })
}

/** Ends the account's sessions, but for `keptSession`, and lifts its throttle. */
export async function setPassword(
  context: Context,
  { id, email }: Staff,
  { password, keptSession }: { password: string; keptSession?: string },
): Promise<void> {
  const passwordHash = await hashPassword(password)
  await context.db.transaction(async (db) => {
    await db.execute(sql`UPDATE duebook.staff SET password_hash = ${passwordHash} WHERE id = ${id}`)
    await endSessions({ ...context, db }, id, keptSession)
  })
  await forgetAttempts(context, email)
}
