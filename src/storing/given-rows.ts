// Many rows as a table inside one statement. Values travel as text, so none is rounded on the way.
import { join, raw, sql, type Sql } from '../database/sql.js'
import type { Column } from '../schema/catalog/model.js'
import type { Values } from '../schema/declarations/description.js'
import { castOf, literalOf } from '../values/stored.js'

export function listOf(column: Column, rows: Values[]): (string | null)[] {
  return rows.map((row) => literalOf(column, row[column.name] ?? null))
}

/** For FROM, with a column for each list. */
export function givenRows(lists: (string | null)[][]): Sql {
  const names = raw(lists.map((_, at) => `v${at}`).join())
  return sql`unnest(${join(lists.map((list) => sql`${list}::text[]`))}) _given (${names})`
}

/** The value from the list at `at`, in the column's type. */
export function givenValue(column: Column, at: number): Sql {
  return sql`_given.${raw(`v${at}`)}::${castOf(column)}`
}
