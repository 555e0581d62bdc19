// A sort by a value from another table works it out for every row. From that table's side, one
// pass or an index finds the few rows that can come first.
import { empty, join, raw, sql, type Sql } from '../../database/sql.js'
import type { Model, Reference } from '../../schema/catalog/model.js'
import {
  columnOf,
  follow,
  having,
  isWithheld,
  keyOf,
  relatedModel,
  rowOf,
  scopeOf,
  valueOf,
  type Row,
  type Where,
} from '../../schema/catalog/row.js'
import { visible } from '../../schema/catalog/visible.js'
import type { Context } from '../../schema/declarations/context.js'
import type { InBulk } from '../../schema/declarations/define-model.js'
import { isEnforced, lacksTarget } from '../filters/conditions.js'
import { titleOf } from '../titles.js'
import { plainTitle, sortValue, type Direction, type Order } from './order.js'

interface Source {
  /** Its query is what `from` and `isWithout` read as `_values`. */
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
const MOST_VALUES = 30

/** Narrows `where` to some rows among which are the first `count`, if the order has such a way. */
export async function leaders(
  context: Context,
  model: Model,
  where: Where,
  wanted: Wanted,
): Promise<Where> {
  const { direction, count } = wanted
  const row = rowOf(model, 1)
  const source = model.isView ? undefined : sourceOf(context, row, wanted)
  if (!source) return where
  const { from, key, value, isWithout, inBulk } = source
  const sorted = (terms: Sql[]): Sql =>
    sql`ORDER BY ${join(terms.map((term) => sql`${term} ${raw(direction)}`))}`
  // Groups are made once, however often they are read. Any other query can be narrowed by an index.
  const values = inBulk
    ? sql`_values (key, value) AS ${inBulk.isGrouped ? empty : INLINE} (${inBulk.sql(scopeOf(context, row))}),`
    : empty
  // Planned for the limit, a join would hope for early finds, and probe every row if there are none.
  const planned = inBulk ? sql`MATERIALIZED` : INLINE
  const names = join(key.map((_, index) => raw(`key${index}`)))
  const rows = sql`SELECT ${value}, ${join(key)} FROM ${from} WHERE ${where(row)}`
  // Each value is a constant, so that PostgreSQL knows whether it is rare.
  const parts = (await fewValues(context, inBulk, direction)).map(
    (each) => sql`(${rows} AND ${value} = ${each} ${sorted(key)} LIMIT ${count})`,
  )
  const first =
    parts.length > 0
      ? sql`SELECT * FROM (${join(parts, ' UNION ALL ')}) _parts`
      : sql`${rows} ${sorted([value, ...key])}`
  return (outer) => sql`(${keyOf(outer)}) IN (
    WITH ${values} _first (value, ${names}) AS (
      ${first} LIMIT ${count}
    ), _rest AS ${planned} (
      SELECT ${keyOf(row)} FROM ${row.source} WHERE ${where(row)} AND ${isWithout} ${sorted(keyColumns(row))})
    SELECT ${names} FROM _first
    UNION ALL (
      SELECT * FROM _rest
      WHERE (SELECT count(*) FROM _first WHERE ${isAheadOfTheRest(source, direction)}) < ${count}
      LIMIT ${count}))`
}

async function fewValues(
  { db }: Context,
  inBulk: InBulk | undefined,
  direction: Direction,
): Promise<string[]> {
  if (!inBulk?.values) return []
  const found = await db.query<{ text: string }>(sql`
    SELECT value::text AS text FROM (${inBulk.values}) _few (value)
    GROUP BY value ORDER BY value ${raw(direction)} LIMIT ${MOST_VALUES + 1}`)
  return found.length > MOST_VALUES ? [] : found.map(({ text }) => text)
}

function sourceOf(context: Context, row: Row, { sortBy, isWhole }: Wanted): Source | undefined {
  const field = row.model.fields.get(sortBy)
  if (field?.kind === 'reference' && !field.order)
    return relatedModel(context.catalog, field).scope ? undefined : ofReference(context, row, field)
  if (field?.kind !== 'computed' || !field.inBulk || isWithheld(context, field)) return undefined
  // A declared `order` need not agree with the values.
  const isByValue = sortValue(context, row, field).text === valueOf(context, row, field).text
  return isByValue ? ofBulk(context, row, field.inBulk, isWhole) : undefined
}

function ofReference(context: Context, row: Row, reference: Reference): Source {
  const { catalog } = context
  const { other, on } = follow(catalog, row, reference)
  const plain = plainTitle(context, other)
  const titled = sql`(SELECT *, ${titleOf(context, other, 1)} AS _title FROM ${other.source} ORDER BY _title)`
  return {
    from: sql`${row.source} JOIN ${plain ? other.model.table : titled} ${other.alias} ON ${on}`,
    key: keyColumns(row),
    value: plain ?? sql`${other.alias}._title`,
    isWithout: lacksTarget(catalog, row, reference),
  }
}

function ofBulk(context: Context, row: Row, inBulk: InBulk, isWhole: boolean): Source {
  const { catalog } = context
  const relation = row.model.children.get(inBulk.over ?? '')
  const values = sql`(SELECT * FROM _values WHERE key IS NOT NULL) _bulk`
  const isVouchedFor =
    inBulk.hasNoStrays || (relation && isEnforced(catalog, relatedModel(catalog, relation)))
  const hasValue = relation
    ? having(catalog, relation, visible(scopeOf(context, row)))(row)
    : sql`EXISTS (SELECT FROM _values WHERE _values.key = ${keyOf(row)})`
  return {
    inBulk,
    from:
      isWhole && isVouchedFor
        ? values
        : sql`${row.source} JOIN ${values} ON _bulk.key = ${keyOf(row)}`,
    key: [sql`_bulk.key`],
    value: sql`_bulk.value`,
    isWithout: inBulk.values ? sql`FALSE` : sql`NOT ${hasValue}`,
    isZeroWithout: inBulk.isZeroWithout,
  }
}

/** PostgreSQL sorts NULL above every value. */
function isAheadOfTheRest({ isZeroWithout }: Source, direction: Direction): Sql {
  if (direction === 'asc') return isZeroWithout ? sql`value < 0` : sql`value IS NOT NULL`
  return isZeroWithout ? sql`value > 0` : sql`FALSE`
}

function keyColumns(row: Row): Sql[] {
  return row.model.key.map((column) => columnOf(row, column))
}
