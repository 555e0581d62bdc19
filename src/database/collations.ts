// An index of text is only right under the sorting rules that it was built with.
import { log } from '../base/log.js'
import type { Queryable } from './queryable.js'
import { raw, sql } from './sql.js'

/** What mends the indexes after the rules have changed. Empty while they have not. */
async function repairs(db: Queryable): Promise<string[]> {
  const [found] = await db.query<{ reindex: string; refresh: string[] }>(sql`
    SELECT format('REINDEX DATABASE %I', current_database()) AS reindex, ARRAY(
      SELECT format('ALTER DATABASE %I REFRESH COLLATION VERSION', datname) FROM pg_database
      WHERE datname = current_database() AND datcollversion <> pg_database_collation_actual_version(oid)
      UNION ALL
      SELECT format('ALTER COLLATION %s REFRESH VERSION', oid::regcollation) FROM pg_collation
      WHERE CASE WHEN oid IN (SELECT unnest(indcollation::oid[]) FROM pg_index)
        THEN collversion <> pg_collation_actual_version(oid) END
    ) AS refresh`)
  return found?.refresh.length ? [found.reindex, ...found.refresh] : []
}

export async function collationNotices(db: Queryable): Promise<string[]> {
  const statements = await repairs(db)
  if (statements.length === 0) return []
  return [
    `The server's rules for sorting text (its collation version) have changed since the indexes were built, so searches can miss rows and duplicates can get in. As the database's owner, run: ${statements.join('; ')};`,
  ]
}

/** The embedded server has nobody else to do it. What fails is left to the notice. */
export async function mendCollations(db: Queryable): Promise<void> {
  const statements = await repairs(db)
  if (statements.length === 0) return
  log.warn('The collation version has changed with PostgreSQL, so the indexes are being rebuilt')
  try {
    for (const statement of statements) await db.execute(raw(statement))
  } catch (error) {
    log.error({ err: error }, 'The indexes could not be rebuilt')
  }
}
