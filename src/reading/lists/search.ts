import { allOf, anyOf, join, sql } from '../../database/sql.js'
import type { Model } from '../../schema/catalog/model.js'
import { columnOf, type Where } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { estimateMany } from './count.js'
import { waysByWord, type Way } from './search-ways.js'

const MOST_LOOKED_UP = 2000

/** Each word, or phrase in quotes, must stand in one of the model's searched fields. */
export function matchingSearch(context: Context, model: Model, text: string): Where {
  return allWords(waysByWord(context, model, text), ({ where }) => where)
}

/**
 * The same rows, for use at once. PostgreSQL can use no index for an OR across tables, so related
 * rows are looked up first. Where they are many, a plain scan soon finds a page of matches.
 */
export async function lookUpSearch(context: Context, model: Model, text: string): Promise<Where> {
  const words = waysByWord(context, model, text)
  const lookups = words.flat().flatMap(({ lookup }) => lookup ?? [])
  const lists = lookups.map(
    ({ values }) => sql`(
      SELECT CASE WHEN count(*) <= ${MOST_LOOKED_UP} THEN coalesce(array_agg(value)::text, '{}') END
      FROM (${values} LIMIT ${MOST_LOOKED_UP + 1}) found (value))`,
  )
  const [found] =
    lists.length === 0
      ? []
      : await context.db.query<{ lists: (string | null)[] }>(
          sql`SELECT ARRAY[${join(lists)}] AS lists`,
        )
  return allWords(words, ({ where, lookup }) => {
    const list = lookup && found?.lists[lookups.indexOf(lookup)]
    if (!list) return where
    const isListed: Where = (row) => sql`${columnOf(row, lookup.column)} = ANY (${list})`
    return lookup.isLoose ? (row) => allOf([isListed(row), where(row)]) : isListed
  })
}

/**
 * Short words have no index, but often match many rows. A sample then gives the total, and the first
 * rows a page, so it would be a waste to search a whole related table first.
 */
export async function commonSearch(
  context: Context,
  model: Model,
  text: string,
  isListed: Where,
): Promise<Where | undefined> {
  const words = waysByWord(context, model, text)
  if (words.length === 0 || !words.every(([way]) => way?.isShort)) return undefined
  const matches = allWords(words, ({ where, lookup }) =>
    lookup ? (row) => (row.reach === 'all' ? where : lookup.rowByRow)(row) : where,
  )
  const where: Where = (row) => allOf([isListed(row), matches(row)])
  where.estimate = await estimateMany(context, model, where)
  return where.estimate === undefined ? undefined : where
}

function allWords(words: Way[][], whereOf: (way: Way) => Where): Where {
  const where: Where = (row) =>
    allOf(words.map((ways) => anyOf(ways.map((way) => whereOf(way)(row)))))
  where.hasSubquery = words.flat().some((way) => way.hasSubquery)
  return where
}
