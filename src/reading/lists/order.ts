import { Refusal } from '../../base/refusal.js'
import { may } from '../../base/roles.js'
import { join, raw, sql, type Sql } from '../../database/sql.js'
import type { Field, Model } from '../../schema/catalog/model.js'
import { isShown } from '../../schema/catalog/presentation.js'
import {
  columnOf,
  isWithheld,
  follow,
  scopeOf,
  valueOf,
  type Row,
} from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { inWords } from '../titles.js'

export type Direction = 'asc' | 'desc'

export interface Order {
  /** Empty for the order of the key. */
  sortBy: string
  direction: Direction
}

/** Without a wish or a declaration the newest come first, where the schema tells which those are. */
export function orderFor(model: Model, { sortBy, direction }: Partial<Order>): Order {
  if (sortBy) {
    const field = model.fields.get(sortBy) ?? model.key.find(({ name }) => name === sortBy)
    if (!field?.sortable || !isShown(field)) {
      throw new Refusal(`${model.pluralLabel} cannot be sorted by "${sortBy}".`)
    }
    return { sortBy, direction: direction ?? 'asc' }
  }
  const { sort } = model.declaration
  if (sort) return { sortBy: sort.by, direction: direction ?? sort.direction ?? 'asc' }
  const shown = [...model.fields.values()].filter((field) => field.kind === 'column')
  const age =
    shown.find((column) => column.generator === 'autoincrement') ??
    shown.find((column) => column.generator === 'now')
  return { sortBy: age?.name ?? '', direction: direction ?? (age ? 'desc' : 'asc') }
}

/** The key breaks ties, so that pages neither repeat nor skip a row. */
export function orderBy(context: Context, row: Row, order: Order): Sql {
  const terms = orderTerms(context, row, order)
  return sql`ORDER BY ${join(terms.map((term) => sql`${term} ${raw(order.direction)}`))}`
}

export function orderTerms(context: Context, row: Row, { sortBy }: Pick<Order, 'sortBy'>): Sql[] {
  const field = row.model.fields.get(sortBy) ?? row.model.columns.get(sortBy)
  const key = row.model.key
    .filter((column) => column !== field || column.order)
    .map((column) => columnOf(row, column))
  return field ? [sortValue(context, row, field), ...key] : key
}

export function sortValue(context: Context, row: Row, field: Field): Sql {
  if (field.kind === 'links') return inWords(context, row, field)
  const isKnown = field.kind !== 'computed' || !isWithheld(context, field)
  if (field.order && isKnown) return sql`(${field.order(scopeOf(context, row))})`
  if (field.kind !== 'reference') return valueOf(context, row, field)
  const { other, on } = follow(context.catalog, row, field)
  const plain = plainTitle(context, other)
  return plain
    ? sql`(SELECT ${plain} FROM ${other.source} WHERE ${on})`
    : inWords(context, row, field)
}

/** What an index can sort in a title's place: its one column of text, or its first field's `order`. */
export function plainTitle(context: Context, row: Row): Sql | undefined {
  const [only, second] = row.model.title
  if (only?.kind !== 'column' || !may(context.staff, row.model.name, 'viewer')) return undefined
  if (second) return only.order && sql`(${only.order(scopeOf(context, row))})`
  const isPlain = only.sqlType === 'text' && !only.isList && !only.choices
  return isPlain && !only.nullable ? columnOf(row, only) : undefined
}
