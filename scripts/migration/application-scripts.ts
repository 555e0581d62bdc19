import type { Database } from '../../src/database/connection.js'
import { changesScript } from './changes.js'
import type { Source } from './sources.js'

const NEW_VALUE = /^ALTER TYPE .+ ADD VALUE .+;$/gm

/**
 * The application's next migrations. There are two when functions change while an enum gains a
 * value, because the transaction that adds a value cannot use it. Adds those values to `db`.
 */
export async function applicationScripts(
  db: Database,
  sources: Source[],
  schemaChange: string,
): Promise<string[]> {
  const values = schemaChange.match(NEW_VALUE)?.join('\n') ?? ''
  const rest = schemaChange.replace(NEW_VALUE, '').trim()
  await db.pool.query(values)
  const script = await changesScript(db, 'application', sources, rest)
  return (script === rest ? [schemaChange] : [values, script]).filter(Boolean)
}
