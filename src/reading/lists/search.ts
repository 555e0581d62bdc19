import { allOf, anyOf, join, sql } from '../../database/sql.js'
import type { Model } from '../../schema/catalog/model.js'
import { columnOf, type Where } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { estimateMany, isLarge } from './count.js'
import { waysByWord, type Way } from './search-ways.js'

const MOST_LOOKED_UP = 2000
const MOST_TO_SPARE_A_SCAN = 20_000

/** Each word, or phrase in quotes, must stand in one of the model's searched fields. */
export function matchingSearch(context: Context, model: Model, text: string): Where {
  return allWords(waysByWord(context, model, text), ({ where }) => where)
}

/**
 * The same rows, for use at once. PostgreSQL can use no index for an OR across tables, so related
 * rows are looked up first. Where they are many, a plain scan soon finds a page of matches.
 */
export async function lookUpSearch(context: Context, model: Model, text: string): Promise<Where> {
  return (await lookUp(context, waysByWord(context, model, text), MOST_LOOKED_UP)).where
}

/**
 * The listed rows that match, where no filter narrows them. A word may match many. A sample then gives
 * the total, and the first rows a page, so it would be a waste to search a whole related table first.
 */
export async function searchAlone(
  context: Context,
  model: Model,
  text: string,
  isListed: Where,
): Promise<Where> {
  const words = waysByWord(context, model, text)
  const areShort = words.length > 0 && words.every(([way]) => way?.isShort)
  const few = areShort ? undefined : await lookUp(context, words, MOST_LOOKED_UP)
  if (few?.isComplete) return both(isListed, few.where)
  const rowByRow = allWords(words, ({ where, lookup }) =>
    lookup ? (row) => (row.reach === 'all' ? where : lookup.rowByRow)(row) : where,
  )
  const common = both(isListed, rowByRow)
  common.estimate = await estimateMany(context, model, common)
  if (common.estimate !== undefined) return common
  const found = (await isLarge(context, model))
    ? await lookUp(context, words, MOST_TO_SPARE_A_SCAN)
    : (few ?? (await lookUp(context, words, MOST_LOOKED_UP)))
  return both(isListed, found.where)
}

export function both(filtered: Where, found: Where): Where {
  const where: Where = (row) => allOf([filtered(row), found(row)])
  where.isComputed = filtered.isComputed
  where.hasSubquery = filtered.hasSubquery !== false || found.hasSubquery !== false
  return where
}

async function lookUp(
  { db }: Context,
  words: Way[][],
  most: number,
): Promise<{ where: Where; isComplete: boolean }> {
  const lookups = words.flat().flatMap(({ lookup }) => lookup ?? [])
  const selects = lookups.map(
    ({ values }) => sql`(
      SELECT CASE WHEN count(*) <= ${most} THEN coalesce(array_agg(value)::text, '{}') END
      FROM (${values} LIMIT ${most + 1}) found (value))`,
  )
  const [{ lists = [] } = {}] =
    selects.length === 0
      ? []
      : await db.query<{ lists: (string | null)[] }>(sql`SELECT ARRAY[${join(selects)}] AS lists`)
  const where = allWords(words, ({ where, lookup }) => {
    const list = lookup && lists[lookups.indexOf(lookup)]
    if (!list) return where
    const isAmong: Where = (row) => sql`${columnOf(row, lookup.column)} = ANY (${list})`
    return lookup.isLoose ? (row) => allOf([isAmong(row), where(row)]) : isAmong
  })
  return { where, isComplete: !lists.includes(null) }
}

function allWords(words: Way[][], whereOf: (way: Way) => Where): Where {
  const where: Where = (row) =>
    allOf(words.map((ways) => anyOf(ways.map((way) => whereOf(way)(row)))))
  where.hasSubquery = words.flat().some((way) => way.hasSubquery)
  return where
}
