import { allOf, join, sql, type Sql } from '../../database/sql.js'
import type { Model } from '../../schema/catalog/model.js'
import { rowOf } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { idFrom, idParts, withIds } from '../../values/ids.js'
import { missing } from '../read.js'
import { matchingNow, type Criteria } from './list.js'
import { orderBy, orderFor, orderTerms, type Direction, type Order } from './order.js'

interface Term {
  value: Sql
  /** Its value in the record that the step starts from. */
  start: Sql
  startsNull: boolean
}

/**
 * The ids before and after a record in a list. They are found by the sort values, so an index
 * serves at any depth, and the record itself need no longer match.
 */
export async function neighboursOf(
  context: Context,
  model: Model,
  id: string,
  request: Criteria & Partial<Order>,
): Promise<{ previous?: string; next?: string }> {
  const order = orderFor(model, request)
  const row = rowOf(model)
  const matches = (await matchingNow(context, model, request))(row)
  const values = orderTerms(context, row, order)
  const ofStart = sql`FROM ${row.source} WHERE ${withIds(model, [id])(row)} LIMIT 1`
  const [start] = await context.db.query<{ nulls: boolean[] }>(
    sql`SELECT ARRAY[${join(values.map((value) => sql`num_nulls(${value}) = 1`))}] AS nulls ${ofStart}`,
  )
  if (!start) throw missing(model)
  // coalesce() makes a declared ROW(…) compare as one value, as it does in ORDER BY.
  const terms = values.map((value, index) => ({
    value,
    start: sql`coalesce((SELECT ${value} ${ofStart}))`,
    startsNull: start.nulls[index] === true,
  }))
  const nearest = (direction: Direction): Sql => {
    const sorted = orderBy(context, row, { ...order, direction })
    const tries = stretches(terms, direction).map(
      (stretch) =>
        sql`(SELECT ${idParts(row)} FROM ${row.source} WHERE ${matches} AND ${stretch} ${sorted} LIMIT 1)`,
    )
    return sql`coalesce(${join([...tries, sql`NULL`])})`
  }
  const [found] = await context.db.query<Record<Direction, string[] | null>>(
    sql`SELECT ${nearest('asc')} AS "asc", ${nearest('desc')} AS "desc"`,
  )
  const [previous, next] = (
    order.direction === 'asc' ? [found?.desc, found?.asc] : [found?.asc, found?.desc]
  ).map((parts) => (parts ? idFrom(model, parts) : undefined))
  return { previous, next }
}

/** What lies beyond the start, nearest first, with no OR. PostgreSQL sorts NULL above every value. */
function stretches(terms: Term[], direction: Direction): Sql[] {
  return terms.toReversed().flatMap(({ value, start, startsNull }, fromEnd) => {
    const ties = terms.slice(0, terms.length - 1 - fromEnd).map(isTied)
    const upwards = startsNull
      ? []
      : [sql`${value} > ${start}`, sql`${value} IS NOT DISTINCT FROM NULL`]
    const downwards = [startsNull ? sql`${value} IS DISTINCT FROM NULL` : sql`${value} < ${start}`]
    return (direction === 'asc' ? upwards : downwards).map((beyond) => allOf([...ties, beyond]))
  })
}

function isTied({ value, start, startsNull }: Term): Sql {
  return startsNull ? sql`${value} IS NOT DISTINCT FROM NULL` : sql`${value} = ${start}`
}
