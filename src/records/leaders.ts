// A sort by a value from another table works it out for every row. From that table's side, one
// pass or an index finds the few rows that can come first.
import type { Context } from '../context.js'
import { anyOf, join, raw, sql, type Sql } from '../database/sql.js'
import type { InBulk } from '../schema/define-model.js'
import type { Model, Reference } from '../schema/model.js'
import {
  columnOf,
  follow,
  having,
  isWithheld,
  keyOf,
  modelNamed,
  rowOf,
  type Row,
  type Where,
} from '../schema/row.js'
import { plainTitle, type Direction, type Order } from './order.js'
import { visible } from './read.js'
import { titleOf } from './titles.js'

interface Source {
  /** The rows that have something in the other table, with their key and their value. */
  from: Sql
  key: Sql[]
  value: Sql
  /** The other rows, whose value is empty unless it is zero. */
  isWithout: Sql
  isZeroWithout?: boolean
}

interface Wanted extends Order {
  count: number
  /** `where` leaves no row out. */
  isWhole: boolean
}

/** Narrows `where` to some rows among which are the first `count`, if the order has such a way. */
export function leaders(context: Context, model: Model, where: Where, wanted: Wanted): Where {
  const { direction, count } = wanted
  const row = rowOf(model, 1)
  const source = model.isView ? undefined : sourceOf(context, row, wanted)
  if (!source) return where
  const { from, key, value, isWithout } = source
  const first = (terms: Sql[]): Sql =>
    sql`ORDER BY ${join(terms.map((term) => sql`${term} ${raw(direction)}`))} LIMIT ${count}`
  const names = join(key.map((_, index) => raw(`key${index}`)))
  return (outer) => sql`(${keyOf(outer)}) IN (
    WITH _first (value, ${names}) AS (
      SELECT ${value}, ${join(key)} FROM ${from} WHERE ${where(row)} ${first([value, ...key])})
    SELECT ${names} FROM _first
    UNION ALL (
      SELECT ${keyOf(row)} FROM ${row.source} WHERE ${where(row)} AND ${isWithout}
        AND (SELECT count(*) FROM _first WHERE ${isAheadOfTheRest(source, direction)}) < ${count}
      ${first(keyColumns(row))}))`
}

function sourceOf(context: Context, row: Row, { sortBy, isWhole }: Wanted): Source | undefined {
  const field = row.model.fields.get(sortBy)
  if (field?.kind === 'reference') return ofReference(context, row, field)
  const inBulk =
    field?.kind === 'computed' && !isWithheld(context, field) ? field.inBulk : undefined
  return inBulk && ofBulk(context, row, inBulk, isWhole)
}

function ofReference(context: Context, row: Row, reference: Reference): Source {
  const { catalog } = context
  const { other, on } = follow(catalog, row, reference)
  const plain = plainTitle(context, other)
  const titled = sql`(SELECT *, ${titleOf(context, other, 1)} AS _title FROM ${other.source} ORDER BY _title)`
  const nullable = reference.from.filter((column) => column.nullable)
  return {
    from: sql`${row.source} JOIN ${plain ? other.model.table : titled} ${other.alias} ON ${on}`,
    key: keyColumns(row),
    value: plain ?? sql`${other.alias}._title`,
    isWithout: isEnforced(context, other.model)
      ? anyOf(nullable.map((column) => sql`${columnOf(row, column)} IS NULL`))
      : sql`NOT ${having(catalog, reference, () => sql`TRUE`)(row)}`,
  }
}

function ofBulk(context: Context, row: Row, inBulk: InBulk, isWhole: boolean): Source | undefined {
  const { catalog } = context
  const relation = row.model.children.get(inBulk.over)
  if (!relation) return undefined
  const values = sql`(SELECT * FROM (${inBulk.sql(context)}) _all (key, value) WHERE key IS NOT NULL) _bulk`
  const needsNoJoin = isWhole && isEnforced(context, modelNamed(catalog, relation.model))
  return {
    from: needsNoJoin ? values : sql`${row.source} JOIN ${values} ON _bulk.key = ${keyOf(row)}`,
    key: [sql`_bulk.key`],
    value: sql`_bulk.value`,
    isWithout: sql`NOT ${having(catalog, relation, visible(context))(row)}`,
    isZeroWithout: inBulk.isZeroWithout,
  }
}

/** Whether a relation with this model has a foreign key, so that no reference dangles. */
function isEnforced({ catalog }: Context, other: Model): boolean {
  return catalog.datamodel.hasForeignKeys && !other.isView
}

/** PostgreSQL sorts NULL above every value. */
function isAheadOfTheRest({ isZeroWithout }: Source, direction: Direction): Sql {
  if (direction === 'asc') return isZeroWithout ? sql`value < 0` : sql`value IS NOT NULL`
  return isZeroWithout ? sql`value > 0` : sql`FALSE`
}

function keyColumns(row: Row): Sql[] {
  return row.model.key.map((column) => columnOf(row, column))
}
