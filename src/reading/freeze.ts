import { empty, join, sql } from '../database/sql.js'
import type { Model } from '../schema/catalog/model.js'
import { columnOf, keyOf, rowOf, type Row, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { castOf } from '../values/stored.js'

/**
 * The rows that match now, whatever happens to their values later, or nothing when there are none.
 * Their keys travel as one text a column, so no work is done here for each row.
 */
export async function freeze(
  { db }: Context,
  model: Model,
  where: Where,
  { locks = false } = {},
): Promise<Where | undefined> {
  const row = rowOf(model)
  const lists = model.key.map((column) => sql`array_agg(${columnOf(row, column)})::text`)
  const lock = locks ? sql`ORDER BY ${keyOf(row)} FOR NO KEY UPDATE OF ${row.alias}` : empty
  const [found] = await db.query<{ lists: (string | null)[] }>(sql`
    SELECT ARRAY[${join(lists)}] AS lists
    FROM (SELECT ${keyOf(row)} FROM ${row.source} WHERE ${where(row)} ${lock}) ${row.alias}`)
  if (!found?.lists[0]) return undefined
  const arrays = model.key.map(
    (column, index) => sql`${found.lists[index]}::${castOf(column, true)}`,
  )
  const among =
    arrays.length === 1
      ? sql`= ANY (${join(arrays)})`
      : sql`IN (SELECT * FROM unnest(${join(arrays)}))`
  return Object.assign((other: Row) => sql`(${keyOf(other)}) ${among}`, { among })
}
