// A sort by a value from another table works it out for every row. From that table's side, one
// pass or an index finds the few rows that can come first.
import type { Context } from '../context.js'
import { anyOf, join, raw, sql, type Sql } from '../database/sql.js'
import type { InBulk } from '../schema/define-model.js'
import type { Model, Reference } from '../schema/model.js'
import { columnOf, follow, having, keyOf, rowOf, type Row, type Where } from '../schema/row.js'
import { plainTitle, type Order } from './order.js'
import { visible } from './read.js'
import { titleOf } from './titles.js'

interface Source {
  /** Joins the rows that have something in the other table. */
  joined: Sql
  value: Sql
  /** The other rows, which all have one value. */
  isWithout: Sql
}

/** Narrows `where` to some rows among which are the first `count`, if the order has such a way. */
export function leaders(
  context: Context,
  model: Model,
  where: Where,
  { sortBy, direction, count }: Order & { count: number },
): Where {
  const row = rowOf(model, 1)
  const source = model.isView ? undefined : sourceOf(context, row, sortBy)
  if (!source) return where
  const key = model.key.map((column) => columnOf(row, column))
  const first = (terms: Sql[]): Sql =>
    sql`ORDER BY ${join(terms.map((term) => sql`${term} ${raw(direction)}`))} LIMIT ${count}`
  const all = sql`SELECT ${keyOf(row)} FROM ${row.source}`
  return (outer) => sql`(${keyOf(outer)}) IN (
    (${all} ${source.joined} WHERE ${where(row)} ${first([source.value, ...key])})
    UNION ALL (${all} WHERE ${where(row)} AND ${source.isWithout} ${first(key)}))`
}

function sourceOf(context: Context, row: Row, sortBy: string): Source | undefined {
  const field = row.model.fields.get(sortBy)
  if (field?.kind === 'reference') return ofReference(context, row, field)
  return field?.kind === 'computed' && field.inBulk ? ofBulk(context, row, field.inBulk) : undefined
}

function ofReference(context: Context, row: Row, reference: Reference): Source {
  const { catalog } = context
  const { other, on } = follow(catalog, row, reference)
  const plain = plainTitle(context, other)
  const titled = sql`(SELECT *, ${titleOf(context, other, 1)} AS _title FROM ${other.source} ORDER BY _title)`
  const isSure = catalog.datamodel.hasForeignKeys && !other.model.isView
  const nullable = reference.from.filter((column) => column.nullable)
  return {
    joined: sql`JOIN ${plain ? other.model.table : titled} ${other.alias} ON ${on}`,
    value: plain ?? sql`${other.alias}._title`,
    isWithout: isSure
      ? anyOf(nullable.map((column) => sql`${columnOf(row, column)} IS NULL`))
      : sql`NOT ${having(catalog, reference, () => sql`TRUE`)(row)}`,
  }
}

function ofBulk(context: Context, row: Row, inBulk: InBulk): Source | undefined {
  const relation = row.model.children.get(inBulk.over)
  return (
    relation && {
      joined: sql`JOIN (${inBulk.sql(context)}) _bulk (key, value) ON _bulk.key = ${keyOf(row)}`,
      value: sql`_bulk.value`,
      isWithout: sql`NOT ${having(context.catalog, relation, visible(context))(row)}`,
    }
  )
}
