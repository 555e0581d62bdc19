import { Refusal } from '../../base/refusal.js'
import { allOf, anyOf, sql, type Sql } from '../../database/sql.js'
import type { Catalog, Column, Model, Reference } from '../../schema/catalog/model.js'
import {
  columnNamed,
  columnOf,
  having,
  isWithheld,
  keyOf,
  relatedModel,
  scopeOf,
  valueOf,
  type Relation,
  type Row,
  type Where,
} from '../../schema/catalog/row.js'
import { visible } from '../../schema/catalog/visible.js'
import type { Context } from '../../schema/declarations/context.js'
import type { InBulk } from '../../schema/declarations/define-model.js'
import { withIds } from '../../values/ids.js'
import { parseScalar } from '../../values/parse.js'
import { permit } from '../permit.js'
import {
  asksForPart,
  comparison,
  isEquality,
  isRange,
  narrowed,
  parsed,
  type Operator,
  type Plain,
} from './comparisons.js'
import type { Criterion } from './criterion.js'

type Asked = Pick<Criterion, 'operator' | 'values'>

/** One filter, on a row of the model that has its field. */
export function condition(context: Context, criterion: Criterion): Where {
  const { field, label } = criterion.path
  if (criterion.operator === 'not') {
    const matches = condition(context, { ...criterion, operator: 'any' })
    return (row) => sql`(${matches(row)}) IS NOT TRUE`
  }
  if ('via' in field || field.kind === 'reference' || field.kind === 'links') {
    return namingFilter(label, () => relationCondition(context, field, criterion))
  }
  return (row) => namingFilter(label, () => valueCondition(context, row, field, criterion))
}

/** A reference with a foreign key to its target's key is answered by the row's own columns. */
export function needsSubquery(
  { catalog }: Context,
  { path: { steps, field } }: Criterion,
): boolean {
  if (steps.length > 0 || 'via' in field) return true
  if (field.kind !== 'reference') return field.kind !== 'column'
  const target = relatedModel(catalog, field)
  return (
    !isEnforced(catalog, target) || field.to.join() !== target.key.map(({ name }) => name).join()
  )
}

function namingFilter<Result>(label: string, work: () => Result): Result {
  try {
    return work()
  } catch (error) {
    if (!(error instanceof Refusal) || error.kind !== 'invalid') throw error
    throw new Refusal(`The filter on “${label}” is not valid. ${error.message}`)
  }
}

function relationCondition(
  context: Context,
  relation: Relation,
  { operator, values }: Asked,
): Where {
  const { catalog } = context
  const target = relatedModel(catalog, relation)
  if ('via' in relation) permit(context, target, 'viewer')
  if (isRange(operator)) throw new Refusal('A relation has no range.')
  if (operator !== 'empty') return having(catalog, relation, withIds(target, values))
  if ('from' in relation) return (row) => emptiness(lacksTarget(catalog, row, relation), values)
  return (row) => emptiness(sql`NOT ${having(catalog, relation, visible(context))(row)}`, values)
}

/** A target that a rule hides still counts, since the reference shows it. */
export function lacksTarget(catalog: Catalog, row: Row, reference: Reference): Sql {
  if (!isEnforced(catalog, relatedModel(catalog, reference))) {
    return sql`NOT ${having(catalog, reference, () => sql`TRUE`)(row)}`
  }
  const nullable = reference.from.filter((column) => column.nullable)
  return anyOf(nullable.map((column) => sql`${columnOf(row, column)} IS NULL`))
}

/** Whether a relation with this model has a foreign key, so that no reference dangles. */
export function isEnforced({ datamodel }: Catalog, other: Model): boolean {
  return datamodel.hasForeignKeys && !other.isView
}

function emptiness(isEmpty: Sql, values: string[]): Sql {
  const wanted = values.map((text) => parseScalar({ type: 'boolean' }, text, 'UTC'))
  return anyOf(wanted.map((empty) => (empty ? isEmpty : sql`NOT (${isEmpty})`)))
}

function valueCondition(context: Context, row: Row, field: Plain, asked: Asked): Sql {
  const { operator, values } = asked
  const value = valueOf(context, row, field)
  if (operator === 'empty') return emptiness(isEmpty(field, value), values)
  const matches = (item: Sql): Sql =>
    anyOf(
      values.map((text) => comparison(context, { model: row.model, field }, item, operator, text)),
    )
  if (field.isList) {
    return sql`EXISTS (SELECT FROM unnest(${value}) _item WHERE ${matches(sql`_item`)})`
  }
  if (field.kind === 'column') return allOf([matches(value), ...narrowing(row, field, asked)])
  if (isWithheld(context, field)) return matches(value)
  const { where, inBulk } = field
  const given = (): string[] => values.map((text) => String(parsed(context, field, text)))
  if (where && values.every((text) => isEquality(field, operator, text))) {
    return anyOf(given().map((item) => where(scopeOf(context, row), item)))
  }
  const isRowByRow = inBulk?.isGrouped ? row.reach !== 'all' : row.reach === 'sample'
  if (!inBulk || isRowByRow) return matches(value)
  const test = matches(sql`_bulk.value`)
  return inBulk.isZeroWithout && given().some((item) => admitsZero(operator, Number(item)))
    ? sql`NOT ${isInBulk(context, inBulk, row, sql`NOT ${test}`)}`
    : isInBulk(context, inBulk, row, test)
}

/** What follows from a filter for part of a text, and lets an index find the rows. */
function narrowing(row: Row, column: Column, { operator, values: [word, more] }: Asked): Sql[] {
  if (word === undefined || more !== undefined || !asksForPart(column, operator, word)) return []
  const narrow = narrowed(row.model, word)
  if (!narrow?.fields.includes(column.name)) return []
  const by = columnOf(row, columnNamed(row.model, narrow.by))
  return [sql`EXISTS (SELECT FROM (${narrow.values}) _among (value) WHERE _among.value = ${by})`]
}

function isEmpty(field: Plain, value: Sql): Sql {
  if (field.isList) return sql`coalesce(cardinality(${value}), 0) = 0`
  return field.type === 'text' ? sql`coalesce(${value}::text, '') = ''` : sql`${value} IS NULL`
}

function admitsZero(operator: Operator, bound: number): boolean {
  return operator === 'from' ? bound <= 0 : operator === 'to' ? bound >= 0 : bound === 0
}

/** True for a row that the query gives, and whose `_bulk.value` passes the test. */
function isInBulk(context: Context, inBulk: InBulk, row: Row, test: Sql): Sql {
  // Like the field's own SQL, the query is not told who asks.
  const values = inBulk.sql(scopeOf(context, row))
  const exists = sql`EXISTS (
    SELECT FROM (${values}) _bulk (key, value) WHERE _bulk.key = ${keyOf(row)} AND ${test})`
  // A join would make every group. This way PostgreSQL asks row by row where other filters leave few.
  return inBulk.isGrouped ? sql`(${exists} IS TRUE)` : exists
}
