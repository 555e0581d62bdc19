import { Refusal } from '../base/refusal.js'
import type { Queryable } from '../database/queryable.js'
import { allOf, raw, sql } from '../database/sql.js'
import type { Table } from './tables.js'

// What a start, a sign-in, the Settings page or an idle scheduler leaves behind.
const TRACES = new Set([
  'duebook.list_columns',
  'public._prisma_migrations',
  ...['migrations', 'secrets', 'job_runs', 'paused_jobs', 'settings'].map(
    (name) => `duebook.${name}`,
  ),
  ...['staff_sessions', 'attempts', 'known_addresses'].map((name) => `duebook.${name}`),
])
const STAFF = 'duebook.staff'

/** A restore replaces only what nobody would miss. The first admin alone counts as that. */
export async function checkIsEmpty(
  db: Queryable,
  tables: Table[],
  isShipped: boolean,
): Promise<void> {
  for (const { name } of tables) {
    if (TRACES.has(name)) continue
    const rows = await db.execute(sql`SELECT FROM ${raw(name)} LIMIT 2`)
    if (rows === 0) continue
    if (rows === 1 && (name === STAFF || (isShipped && (await holdsDefaults(db, name))))) continue
    throw new Refusal(
      `The database already has data, in ${name}, so nothing was restored. Use an empty database, or a new DUEBOOK_DATA folder.`,
    )
  }
}

/** Such as the row of settings that a migration inserts, while nobody has changed it. */
async function holdsDefaults(db: Queryable, table: string): Promise<boolean> {
  const columns = await db.query<{ name: string; initial: string }>(sql`
    SELECT quote_ident(attname) AS name,
      format('(%s)::%s', coalesce(pg_get_expr(adbin, adrelid), 'NULL'), atttypid::regtype) AS initial
    FROM pg_attribute LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
    WHERE attrelid = ${table}::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''`)
  // Asking would use up a number, and a numbered row is a record anyway.
  if (columns.some(({ initial }) => initial.includes('nextval('))) return false
  const same = columns.map(({ name, initial }) =>
    raw(`${name}::text IS NOT DISTINCT FROM ${initial}::text`),
  )
  return (await db.execute(sql`SELECT FROM ${raw(table)} WHERE ${allOf(same)}`)) === 1
}
