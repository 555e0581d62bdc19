import type { Context } from '../context.js'
import { anyOf, raw, sql, type Sql } from '../database/sql.js'
import { Refusal } from '../refusal.js'
import type { InBulk } from '../schema/define-model.js'
import type { Scalar } from '../schema/description.js'
import type { Column, ComputedField } from '../schema/model.js'
import {
  columnOf,
  having,
  isWithheld,
  keyOf,
  modelNamed,
  scopeOf,
  valueOf,
  type Relation,
  type Row,
  type Where,
} from '../schema/row.js'
import { parseScalar, storable } from '../values/parse.js'
import { scalarToStored } from '../values/stored.js'
import { parseDate } from '../values/times.js'
import type { Criterion } from './filters.js'
import { withIds } from './ids.js'
import { permit } from './permit.js'
import { visible } from './read.js'

export const OPERATORS = ['any', 'is', 'not', 'from', 'to', 'empty'] as const
export type Operator = (typeof OPERATORS)[number]

type Plain = Column | ComputedField

// A plus sign that was not encoded in a URL arrives as a space.
const RELATIVE_DAY = /^today(?:([+ -])(\d{1,5}))?$/
const CASTS: Record<string, string | undefined> = {
  integer: 'bigint',
  bigint: 'bigint',
  decimal: 'numeric',
}

export function condition(context: Context, criterion: Criterion): Where {
  const { path, operator, values } = criterion
  if (operator === 'not') {
    const matches = condition(context, { ...criterion, operator: 'any' })
    return (row) => sql`(${matches(row)}) IS NOT TRUE`
  }
  const { field } = path
  const named = <Result>(work: () => Result): Result => {
    try {
      return work()
    } catch (error) {
      if (!(error instanceof Refusal) || error.kind !== 'invalid') throw error
      throw new Refusal(`The filter on “${path.label}” is not valid. ${error.message}`)
    }
  }
  if ('via' in field || field.kind === 'reference' || field.kind === 'links') {
    return named(() => relationCondition(context, field, operator, values))
  }
  return (row) =>
    named(() => {
      const value = valueOf(context, row, field)
      if (operator === 'empty') return emptiness(isEmpty(field, value), values)
      const isEquality = operator === 'any' || operator === 'is'
      const matches = (item: Sql): Sql =>
        anyOf(values.map((text) => comparison(context, field, item, operator, text)))
      if (field.isList) {
        return sql`EXISTS (SELECT FROM unnest(${value}) _item WHERE ${matches(sql`_item`)})`
      }
      if (field.kind === 'column' || isWithheld(context, field)) return matches(value)
      const { where, inBulk } = field
      const given = (): Scalar[] => values.map((text) => parsed(context, field, text))
      if (where && isEquality) {
        return anyOf(given().map((item) => where(scopeOf(context, row), String(item))))
      }
      const isRowByRow = inBulk?.isGrouped ? row.reach !== 'all' : row.reach === 'sample'
      if (!inBulk || isRowByRow) return matches(value)
      const test = matches(sql`_bulk.value`)
      return inBulk.isZeroWithout && given().some((item) => admitsZero(operator, Number(item)))
        ? sql`NOT ${isInBulk(context, inBulk, row, sql`NOT ${test}`)}`
        : isInBulk(context, inBulk, row, test)
    })
}

/** True for a row that the query gives, and whose `_bulk.value` passes the test. */
function isInBulk(context: Context, inBulk: InBulk, row: Row, test: Sql): Sql {
  const exists = sql`EXISTS (
    SELECT FROM (${inBulk.sql(context)}) _bulk (key, value) WHERE _bulk.key = ${keyOf(row)} AND ${test})`
  // A join would make every group. This way PostgreSQL asks row by row where other filters leave few.
  return inBulk.isGrouped ? sql`(${exists} IS TRUE)` : exists
}

function admitsZero(operator: Operator, bound: number): boolean {
  return operator === 'from' ? bound <= 0 : operator === 'to' ? bound >= 0 : bound === 0
}

function relationCondition(
  context: Context,
  relation: Relation,
  operator: Operator,
  ids: string[],
): Where {
  const target = modelNamed(context.catalog, 'via' in relation ? relation.model : relation.target)
  if ('via' in relation) permit(context, target, 'viewer')
  if (operator === 'from' || operator === 'to') throw new Refusal('A relation has no range.')
  if (operator !== 'empty') return having(context.catalog, relation, withIds(target, ids))
  const [column] = 'from' in relation ? relation.from.filter(({ nullable }) => nullable) : []
  const hasAny = having(context.catalog, relation, visible(context))
  return (row) =>
    emptiness(column ? sql`${columnOf(row, column)} IS NULL` : sql`NOT ${hasAny(row)}`, ids)
}

function emptiness(isEmpty: Sql, values: string[]): Sql {
  const wanted = values.map((text) => parseScalar({ type: 'boolean' }, text, 'UTC'))
  return anyOf(wanted.map((empty) => (empty ? isEmpty : sql`NOT (${isEmpty})`)))
}

function isEmpty(field: Plain, value: Sql): Sql {
  if (field.isList) return sql`coalesce(cardinality(${value}), 0) = 0`
  return field.type === 'text' ? sql`coalesce(${value}::text, '') = ''` : sql`${value} IS NULL`
}

function comparison(
  context: Context,
  field: Plain,
  value: Sql,
  operator: Operator,
  text: string,
): Sql {
  if (field.type === 'bytes') throw new Refusal('A file can only be empty or not.')
  if (field.type === 'date' || field.type === 'instant') {
    return timeComparison(context, field, value, operator, text)
  }
  const isWords = field.type === 'json' || (field.type === 'text' && !field.choices)
  const isPartOfUuid = field.type === 'uuid' && text.length < 32
  if (operator === 'any' && (isWords || isPartOfUuid)) return contains(value, text)
  if (isWords) return sql`${value}::text ${sign(operator)} ${storable(text)}`
  const given = scalarToStored(field, parsed(context, field, text))
  // PostgreSQL makes a join of a bare EXISTS, and not of one that is compared with a value.
  if (field.type === 'boolean' && operator !== 'from' && operator !== 'to') {
    return given === 'true' ? value : sql`NOT ${value}`
  }
  const cast = field.kind === 'column' && field.sqlType === 'money' ? 'money' : CASTS[field.type]
  return sql`${value} ${sign(operator)} ${given}${raw(cast ? `::${cast}` : '')}`
}

/** A day stands for all its instants in the organisation's zone. */
function timeComparison(
  context: Context,
  field: Plain,
  value: Sql,
  operator: Operator,
  text: string,
): Sql {
  const [relative, direction, days = '0'] = RELATIVE_DAY.exec(text) ?? []
  if (field.type === 'instant' && !relative && text.length > 10) {
    return sql`${value} ${sign(operator)} ${parsed(context, field, text)}::timestamptz`
  }
  const day = relative
    ? sql`(${context.today} + ${direction === '-' ? -days : +days}::integer)`
    : sql`${parseDate(text.replace(/T.*/, ''))}::date`
  if (field.type === 'date') return sql`${value} ${sign(operator)} ${day}`
  const after = sql`${value} >= ${day}::timestamp AT TIME ZONE ${context.timeZone}::text`
  const before = sql`${value} < (${day} + 1)::timestamp AT TIME ZONE ${context.timeZone}::text`
  return operator === 'from' ? after : operator === 'to' ? before : sql`${after} AND ${before}`
}

function parsed({ timeZone }: Context, field: Plain, text: string): Scalar {
  const sqlType = field.kind === 'column' && field.type === 'time' ? field.sqlType : undefined
  return parseScalar({ type: field.type, choices: field.choices, sqlType }, text, timeZone)
}

function sign(operator: Operator): Sql {
  return raw(operator === 'from' ? '>=' : operator === 'to' ? '<=' : '=')
}

/** Ignores case, and takes `%` and `_` as text. */
export function contains(value: Sql, text: string): Sql {
  return sql`${value}::text ILIKE ${`%${storable(text).replace(/[\\%_]/g, '\\$&')}%`}`
}
