// What a row covers under `noOverlap`, as SQL that serves a query and a constraint alike.
import pg from 'pg'
import { Refusal } from '../base/refusal.js'
import { allOf, join, raw, sql, type Sql } from '../database/sql.js'
import type { Column, Model } from '../schema/catalog/model.js'
import { columnNamed } from '../schema/catalog/row.js'
import type { NoOverlap } from '../schema/declarations/define-rules.js'
import { ruleColumn } from './rule-column.js'

export interface Span {
  per: Column[]
  from: Column
  to: Column
  weekday?: Column
  /** A row that has one of these does not count. */
  unless: Column[]
}

/** Gives a column's value: a stored row's, a form's, or its bare name. */
export type Reader = (column: Column) => Sql

const DAY = 86_400
const RANGES: Record<string, string | undefined> = {
  timestamptz: 'tstzrange',
  timestamp: 'tsrange',
  date: 'daterange',
  smallint: 'int4range',
  integer: 'int4range',
  bigint: 'int8range',
  numeric: 'numrange',
}

export function spanOf(model: Model, rule: NoOverlap): Span {
  const from = ruleColumn(
    'noOverlap',
    model,
    rule.from,
    rule.weekday ? ['time'] : ['instant', 'date', 'time', 'integer', 'bigint', 'decimal'],
  )
  const to = ruleColumn('noOverlap', model, rule.to, [from.type])
  if (from.sqlType !== to.sqlType || !(RANGES[from.sqlType] || from.sqlType === 'time')) {
    throw new Refusal(
      `"noOverlap" of ${model.name} cannot span from ${from.sqlType} to ${to.sqlType}.`,
    )
  }
  const weekday =
    rule.weekday === undefined
      ? undefined
      : ruleColumn('noOverlap', model, rule.weekday, ['enum', 'integer'])
  if (weekday?.stored && weekday.stored.size !== 7) {
    throw new Refusal(
      `"noOverlap" needs the enum of ${model.name}.${weekday.name} to have seven days.`,
    )
  }
  const per = [rule.per ?? []]
    .flat()
    .flatMap((name) => model.references.get(name)?.from ?? columnNamed(model, name))
  const unless = [rule.unless ?? [], model.declaration.softDelete?.at ?? []]
    .flat()
    .map((name) => columnNamed(model, name))
  return { per, from, to, weekday, unless }
}

export function columnsOf({ per, from, to, weekday, unless }: Span): Column[] {
  return [...per, from, to, ...(weekday ? [weekday] : []), ...unless]
}

/** A time of day may end on the next day. */
export function isInOrder({ from, to }: Span, read: Reader): Sql {
  return sql`${read(from)} ${raw(from.type === 'time' ? '<>' : '<')} ${read(to)}`
}

/** The conditions under which a row counts. Times of day need all their parts. */
export function countsWhen({ from, to, weekday, unless }: Span, read: Reader): Sql[] {
  const needed = from.type === 'time' ? [from, to, ...(weekday ? [weekday] : [])] : []
  return [
    ...needed.filter(({ nullable }) => nullable).map((column) => sql`${read(column)} IS NOT NULL`),
    ...unless.map(
      (column) => sql`${read(column)} IS ${raw(column.type === 'boolean' ? 'NOT TRUE' : 'NULL')}`,
    ),
  ]
}

export function overlaps(span: Span, one: Reader, other: Reader): Sql {
  return allOf([
    ...span.per.map((column) => sql`${one(column)} = ${other(column)}`),
    ...[one, other].flatMap((read) => countsWhen(span, read)),
    sql`${rangeOf(span, one)} && ${rangeOf(span, other)}`,
  ])
}

/** Times of day are seconds of their day or week. What runs past its end starts it again. */
export function rangeOf({ from, to, weekday }: Span, read: Reader): Sql {
  const range = RANGES[from.sqlType]
  if (range) return sql`${raw(range)}(${read(from)}, ${read(to)})`
  const [day, period] = [raw(String(DAY)), raw(String(weekday ? 7 * DAY : DAY))]
  const midnight = weekday ? sql`${dayNumber(weekday, read(weekday))} * ${day} + ` : sql``
  const start = sql`${midnight}extract(epoch FROM ${read(from)})`
  const end = sql`${midnight}extract(epoch FROM ${read(to)}) + CASE WHEN ${read(to)} < ${read(from)} THEN ${day} ELSE 0 END`
  return sql`nummultirange(
    numrange(${start}, least(${end}, ${period})),
    numrange(0, greatest(${end} - ${period}, 0)))`
}

function dayNumber({ stored }: Column, value: Sql): Sql {
  if (!stored) return sql`((${value} % 7 + 7) % 7)`
  const cases = [...stored.values()].map((day, index) =>
    raw(`WHEN ${pg.escapeLiteral(day)} THEN ${index}`),
  )
  return sql`CASE ${value} ${join(cases, ' ')} END`
}
