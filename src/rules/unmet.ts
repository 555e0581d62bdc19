import { log } from '../base/log.js'
import { join, sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import { requirementsOf, type Requirement } from './requirements.js'

export async function warnOfUnmetRules(context: Context): Promise<void> {
  for (const { purpose } of await unmetRequirements(context)) {
    log.warn(`The database lacks ${purpose}. "duebook rules sql" prints the SQL for a migration.`)
  }
}

export async function unmetRequirements({ db, catalog }: Context): Promise<Requirement[]> {
  const all = requirementsOf(catalog)
  if (all.length === 0) return []
  const [found] = await db.query<{ met: boolean[] }>(
    sql`SELECT ARRAY[${join(all.map(({ isMet }) => isMet))}] AS met`,
  )
  return all.filter((_, index) => !found?.met[index])
}
