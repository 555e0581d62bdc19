// A sort by a value from another table works it out for every row. From that table's side, one
// pass or an index finds the few rows that can come first.
import type { Context } from '../context.js'
import { anyOf, empty, join, raw, sql, type Sql } from '../database/sql.js'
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
  /** What the other parts read as `_values`. */
  inBulk?: InBulk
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

const INLINE = sql`NOT MATERIALIZED`

/** Narrows `where` to some rows among which are the first `count`, if the order has such a way. */
export function leaders(context: Context, model: Model, where: Where, wanted: Wanted): Where {
  const { direction, count } = wanted
  const row = rowOf(model, 1)
  const source = model.isView ? undefined : sourceOf(context, row, wanted)
  if (!source) return where
  const { from, key, value, isWithout, inBulk } = source
  const sorted = (terms: Sql[]): Sql =>
    sql`ORDER BY ${join(terms.map((term) => sql`${term} ${raw(direction)}`))}`
  // Groups are made once, however often they are read. Any other query can be narrowed by an index.
  const values = inBulk
    ? sql`_values (key, value) AS ${inBulk.isGrouped ? empty : INLINE} (${inBulk.sql(context)}),`
    : empty
  // Planned for the limit, a join would hope for early finds, and probe every row if there are none.
  const planned = inBulk ? sql`MATERIALIZED` : INLINE
  const names = join(key.map((_, index) => raw(`key${index}`)))
  return (outer) => sql`(${keyOf(outer)}) IN (
    WITH ${values} _first (value, ${names}) AS (
      SELECT ${value}, ${join(key)} FROM ${from} WHERE ${where(row)} ${sorted([value, ...key])} LIMIT ${count}
    ), _rest AS ${planned} (
      SELECT ${keyOf(row)} FROM ${row.source} WHERE ${where(row)} AND ${isWithout} ${sorted(keyColumns(row))})
    SELECT ${names} FROM _first
    UNION ALL (
      SELECT * FROM _rest
      WHERE (SELECT count(*) FROM _first WHERE ${isAheadOfTheRest(source, direction)}) < ${count}
      LIMIT ${count}))`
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

function ofBulk(context: Context, row: Row, inBulk: InBulk, isWhole: boolean): Source {
  const { catalog } = context
  const relation = row.model.children.get(inBulk.over ?? '')
  const values = sql`(SELECT * FROM _values WHERE key IS NOT NULL) _bulk`
  const mayDangle = relation && !isEnforced(context, modelNamed(catalog, relation.model))
  const hasValue = relation
    ? having(catalog, relation, visible(context))(row)
    : sql`EXISTS (SELECT FROM _values WHERE _values.key = ${keyOf(row)})`
  return {
    inBulk,
    from:
      isWhole && !mayDangle
        ? values
        : sql`${row.source} JOIN ${values} ON _bulk.key = ${keyOf(row)}`,
    key: [sql`_bulk.key`],
    value: sql`_bulk.value`,
    isWithout: sql`NOT ${hasValue}`,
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
