import { Refusal } from '../base/refusal.js'
import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import { withStaffLocked } from './account-changes.js'
import { addStaff, isEmail, normalEmail } from './accounts.js'
import { passwordFault, randomPassword } from './passwords.js'

const DEFAULT_EMAIL = 'admin@example.com'

/** Does nothing once there is any staff account. */
export async function ensureFirstAdmin(
  context: Context,
  print: (text: string) => unknown = (text) => process.stdout.write(text),
): Promise<void> {
  const { adminEmail = DEFAULT_EMAIL, adminPassword } = context.settings
  const password = adminPassword ?? randomPassword()
  const admin = await withStaffLocked(context, async (inside) => {
    const existing = await inside.db.query(sql`SELECT FROM duebook.staff LIMIT 1`)
    if (existing.length > 0) return undefined
    checkSettings(adminEmail, password)
    return addStaff(inside, { email: adminEmail, password, role: 'admin' })
  })
  if (!admin) return
  const shown = adminPassword === undefined ? password : 'as in DUEBOOK_ADMIN_PASSWORD'
  print(`Created the first admin. This is shown only once.
  Email:    ${admin.email}
  Password: ${shown}
`)
}

function checkSettings(email: string, password: string): void {
  if (!isEmail(normalEmail(email))) {
    throw new Refusal('DUEBOOK_ADMIN_EMAIL takes an email address, such as name@example.org.')
  }
  const fault = passwordFault(password)
  if (fault) throw new Refusal(`DUEBOOK_ADMIN_PASSWORD cannot be used. ${fault}`)
}
