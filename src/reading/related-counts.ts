import { join, sql } from '../database/sql.js'
import type { Children, Model } from '../schema/catalog/model.js'
import { follow, rowOf } from '../schema/catalog/row.js'
import { visible } from '../schema/catalog/visible.js'
import type { Context } from '../schema/declarations/context.js'
import { withIds } from '../values/ids.js'

/** How many rows each list has, in one statement. Counting stops at `most`. */
export async function countRelated(
  context: Context,
  model: Model,
  { id, lists, most }: { id: string; lists: Children[]; most: number },
): Promise<Record<string, number>> {
  if (lists.length === 0) return {}
  const row = rowOf(model)
  const counts = lists.map((list) => {
    const { other, on } = follow(context.catalog, row, list)
    return sql`(SELECT count(*)::int FROM (
      SELECT FROM ${other.source} WHERE ${on} AND ${visible(context)(other)} LIMIT ${most}) _some)`
  })
  const [found] = await context.db.query<{ counts: number[] }>(sql`
    SELECT to_json(ARRAY[${join(counts)}]) AS counts
    FROM ${row.source} WHERE ${withIds(model, [id])(row)}`)
  return Object.fromEntries(lists.map(({ name }, index) => [name, found?.counts[index] ?? 0]))
}
