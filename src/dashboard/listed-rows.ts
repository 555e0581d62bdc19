import type { Sql } from '../database/sql.js'
import { matching } from '../reading/lists/list.js'
import { modelNamed, rowsWhere } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { Link } from '../schema/declarations/report.js'

/** A subquery for exactly the rows of the list that a link opens, so that a figure agrees with it. */
export function listedRows(context: Context, { model: name, filters }: Omit<Link, 'id'>): Sql {
  const model = modelNamed(context.catalog, name)
  return rowsWhere(model, matching(context, model, { filters }))
}
