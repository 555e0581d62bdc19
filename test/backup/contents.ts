import type { Database } from '../../src/database/connection.js'

/** Every row, sequence, constraint and trigger, found without the backup's own code. */
export async function contentsOf({ pool }: Database) {
  const rows = async (text: string) => (await pool.query({ text, rowMode: 'array' })).rows.flat()
  const contents: Record<string, unknown[]> = {}
  const tables = `SELECT format('%I.%I', schemaname, relname) FROM pg_stat_user_tables`
  for (const name of await rows(tables)) {
    contents[name] = (await rows(`SELECT (SELECT row_to_json(t.*))::text FROM ${name} t`)).sort()
  }
  const sequences = `SELECT format('%I.%I', schemaname, sequencename) FROM pg_sequences`
  for (const name of await rows(sequences)) {
    contents[name] = await rows(`SELECT last_value, is_called FROM ${name}`)
  }
  contents.constraints = await rows(`
    SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid),
      obj_description(oid, 'pg_constraint')) FROM pg_constraint WHERE oid >= 16384 ORDER BY 1`)
  contents.triggers = await rows(`
    SELECT concat_ws(' ', tgrelid::regclass, tgname, tgenabled) FROM pg_trigger
    WHERE NOT tgisinternal ORDER BY 1`)
  return contents
}
