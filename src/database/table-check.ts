import { Refusal } from '../refusal.js'
import type { Catalog, Model } from '../schema/model.js'
import type { Queryable } from './connection.js'
import { sql } from './sql.js'

const MOST_NAMED = 8

/** Duebook never creates a user's tables, so it says at the start which it cannot find. */
export async function checkTables(db: Queryable, catalog: Catalog): Promise<void> {
  const models = [...catalog.models.values()]
  const found = await db.query<{ columns: string[] | null }>(sql`
    SELECT (SELECT array_agg(attname::text) FROM pg_attribute WHERE attrelid = to_regclass(name))
      AS columns
    FROM unnest(${models.map((model) => model.table.text)}::text[]) WITH ORDINALITY AS t (name, n)
    ORDER BY n`)
  const missing = models.flatMap((model, index) => missingParts(model, found[index]?.columns))
  if (missing.length === 0) return
  const rest = missing.length > MOST_NAMED ? ` and ${missing.length - MOST_NAMED} more` : ''
  throw new Refusal(
    `The database lacks ${missing.slice(0, MOST_NAMED).join(', ')}${rest}: check DATABASE_URL, and apply the schema's migrations.`,
  )
}

function missingParts(model: Model, columns: string[] | null | undefined): string[] {
  const table = `${model.schemaName}.${model.tableName}`
  if (!columns) return [`the ${model.isView ? 'view' : 'table'} ${table}`]
  return [...model.columns.values()]
    .filter(({ columnName }) => !columns.includes(columnName))
    .map(({ columnName }) => `the column ${table}.${columnName}`)
}
