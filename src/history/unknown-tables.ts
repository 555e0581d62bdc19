import { anyOf, identifier, join, sql, type Sql } from '../database/sql.js'
import type { Reached } from '../reading/reach.js'
import { rowOf } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { linkEnds } from './tables.js'

interface ForeignKey {
  target: string
  table: string[]
  from: string[]
  to: string[]
}

/**
 * A foreign key may carry a delete into a table that is ignored, switched off or not in the schema.
 * One whose comment starts with "Disposable", such as a table of passwords, does not count.
 */
export async function reachesUnknownTables(context: Context, deleted: Reached[]): Promise<boolean> {
  const { db, catalog } = context
  const known = [
    ...[...catalog.models.values()].map(({ table }) => table.text),
    ...linkEnds(context).map(({ links }) => links.joinTable.text),
  ]
  const names = (table: Sql, numbers: Sql): Sql => sql`ARRAY(
    SELECT attname::text FROM unnest(${numbers}) WITH ORDINALITY key (number, place)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = number ORDER BY place)`
  const keys = await db.query<ForeignKey>(sql`
    SELECT target, ARRAY[nspname::text, relname::text] AS "table",
      ${names(sql`conrelid`, sql`conkey`)} AS "from", ${names(sql`confrelid`, sql`confkey`)} AS "to"
    FROM unnest(${deleted.map(({ model }) => model.table.text)}::text[]) target
    JOIN pg_constraint ON confrelid = target::regclass AND confdeltype IN ('c', 'n', 'd') AND conparentid = 0
    JOIN pg_class ON pg_class.oid = conrelid
    JOIN pg_namespace ON pg_namespace.oid = relnamespace
    WHERE has_table_privilege(conrelid, 'SELECT')
      AND starts_with(obj_description(conrelid, 'pg_class'), 'Disposable') IS NOT TRUE
      AND NOT EXISTS (SELECT FROM unnest(${known}::text[]) name WHERE to_regclass(name) = conrelid)`)
  if (keys.length === 0) return false
  const tests = deleted.flatMap(({ model, where }) =>
    keys
      .filter(({ target }) => target === model.table.text)
      .map(({ table, from, to }) => {
        const row = rowOf(model)
        const tuple = (alias: Sql, columns: string[]): Sql =>
          join(columns.map((name) => sql`${alias}.${identifier(name)}`))
        return sql`EXISTS (
        SELECT FROM ${row.source} JOIN ${identifier(...table)} _other
          ON (${tuple(sql`_other`, from)}) = (${tuple(row.alias, to)})
        WHERE ${where(row)})`
      }),
  )
  const [found] = await db.query<{ reaches: boolean }>(sql`SELECT ${anyOf(tests)} AS reaches`)
  return found?.reaches === true
}
