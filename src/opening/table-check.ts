import { Refusal } from '../base/refusal.js'
import type { Queryable } from '../database/queryable.js'
import { sql } from '../database/sql.js'
import type { Catalog, Column, Model } from '../schema/catalog/model.js'

const MOST_NAMED = 8

type Columns = Record<string, Column['always'] | null>

interface Found {
  columns: Columns | null
  /** A trigger runs for each row before an update. */
  hasTrigger: boolean
}

/**
 * Duebook never creates a user's tables, so it says at the start which it cannot find. It also
 * tells the catalog what a Prisma schema cannot say of them.
 */
export async function checkTables(db: Queryable, catalog: Catalog): Promise<void> {
  const models = [...catalog.models.values()]
  const found = await db.query<Found>(sql`
    SELECT (
      SELECT json_object_agg(attname,
        CASE WHEN attgenerated <> '' THEN 'expression' WHEN attidentity = 'a' THEN 'identity' END)
      FROM pg_attribute WHERE attrelid = to_regclass(name)) AS columns,
      EXISTS (SELECT FROM pg_trigger WHERE tgrelid = to_regclass(name) AND tgtype & 19 = 19)
        AS "hasTrigger"
    FROM unnest(${models.map((model) => model.table.text)}::text[]) WITH ORDINALITY AS t (name, n)
    ORDER BY n`)
  const missing = models.flatMap((model, index) => missingParts(model, found[index]?.columns))
  if (missing.length === 0) {
    return models.forEach((model, index) => complete(model, found[index]!))
  }
  const rest = missing.length > MOST_NAMED ? ` and ${missing.length - MOST_NAMED} more` : ''
  throw new Refusal(
    `The database lacks ${missing.slice(0, MOST_NAMED).join(', ')}${rest}: check DATABASE_URL, and apply the schema's migrations.`,
  )
}

function complete(model: Model, { columns, hasTrigger }: Found): void {
  const readOnly = { editable: 'never', required: false, initial: undefined }
  model.importsAnyValue = true
  for (const column of model.columns.values()) {
    const always = columns?.[column.columnName]
    if (always) Object.assign(column, readOnly, { always })
  }
  model.hasDerivedKey = model.key.some(
    ({ always, type, generator = 'dbgenerated' }) =>
      always === 'expression' || (hasTrigger && type === 'text' && generator === 'dbgenerated'),
  )
  for (const reference of model.references.values()) {
    if (reference.from.every(({ always }) => always)) Object.assign(reference, readOnly)
  }
}

function missingParts(model: Model, columns: Columns | null | undefined): string[] {
  const table = `${model.schemaName}.${model.tableName}`
  if (!columns) return [`the ${model.isView ? 'view' : 'table'} ${table}`]
  return [...model.columns.values()]
    .filter(({ columnName }) => !Object.hasOwn(columns, columnName))
    .map(({ columnName }) => `the column ${table}.${columnName}`)
}
