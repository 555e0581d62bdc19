import type { Context } from '../context.js'
import { sql, type Sql } from '../database/sql.js'
import { matching } from '../records/list.js'
import type { Link } from '../schema/report.js'
import { modelNamed, rowOf } from '../schema/row.js'

/** A subquery for exactly the rows of the list that a link opens, so that a figure agrees with it. */
export function listedRows(context: Context, { model: name, filters }: Omit<Link, 'id'>): Sql {
  const model = modelNamed(context.catalog, name)
  const row = rowOf(model)
  return sql`(SELECT * FROM ${row.source} WHERE ${matching(context, model, { filters })(row)})`
}
