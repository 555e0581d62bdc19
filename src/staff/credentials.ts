import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import { isEmail } from './accounts.js'
import { passwordMatches } from './passwords.js'

/** An account whose password was right. */
export interface Proof {
  staffId: number
  email: string
  epoch: number
  needsCode: boolean
}

/** An unknown account, a disabled one and a wrong password cannot be told apart. */
export async function checkPassword(
  { db }: Context,
  email: string,
  password: string,
): Promise<Proof | undefined> {
  const [account] = await db.query<Proof & { hash: string }>(sql`
    SELECT id AS "staffId", email, session_epoch AS epoch, totp_secret IS NOT NULL AS "needsCode",
      password_hash AS hash
    FROM duebook.staff WHERE email = ${isEmail(email) ? email : null} AND NOT is_disabled`)
  if (!(await passwordMatches(password, account?.hash)) || !account) return undefined
  return { staffId: account.staffId, email, epoch: account.epoch, needsCode: account.needsCode }
}
