import { allOf, join, sql, type Sql } from '../database/sql.js'
import { freeze } from '../reading/freeze.js'
import { selectRecords } from '../reading/read.js'
import type { Model } from '../schema/catalog/model.js'
import { columnOf, keyOf, rowOf, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { JobContext } from '../schema/declarations/define-job.js'
import { among } from '../values/ids.js'
import { castOf } from '../values/stored.js'

/**
 * The same batches as `inBatches`, all found before the first is given. Work on one can make further
 * rows match, as deleting a leaf makes its parent one, and nobody chose those.
 */
export async function* inFixedBatches(
  context: JobContext,
  model: Model,
  where: Where,
  size: number,
): AsyncGenerator<Where> {
  if (model.isView) return yield* inBatchesOfIds(context, model, where, size)
  const batches: Where[] = []
  for await (const batch of inBatches(context, model, where, size)) {
    if (context.signal.aborted) return
    const chosen = await freeze(context, model, batch)
    if (chosen) batches.push((row) => allOf([chosen(row), batch(row)]))
  }
  yield* batches
}

/** A view's key may have empty parts, which no range holds. */
async function* inBatchesOfIds(
  context: Context,
  model: Model,
  where: Where,
  size: number,
): AsyncGenerator<Where> {
  const records = await selectRecords(context, model, { where, fields: [] })
  for (let start = 0; start < records.length; start += size) {
    const chosen = among(model, records.slice(start, start + size))
    yield (row) => allOf([chosen(row), where(row)])
  }
}

/**
 * Walks the matching rows in ranges of their key, so each is met once whatever is done to it. It
 * ends at the greatest key that the table had at the start.
 */
export async function* inBatches(
  context: Context,
  model: Model,
  where: Where,
  size: number,
): AsyncGenerator<Where> {
  const row = rowOf(model)
  const descending = join(model.key.map((column) => sql`${columnOf(row, column)} DESC`))
  const last = await firstKey(context, model, sql`ORDER BY ${descending}`)
  if (!last) return
  let previous: Sql | undefined
  do {
    const after = previous
    const upTo =
      (end: Sql): Where =>
      (own) =>
        allOf([
          ...(after ? [sql`(${keyOf(own)}) > (${after})`] : []),
          sql`(${keyOf(own)}) <= (${end})`,
          where(own),
        ])
    previous = await firstKey(
      context,
      model,
      sql`WHERE ${upTo(last)(row)} ORDER BY ${keyOf(row)} OFFSET ${size - 1}`,
    )
    yield upTo(previous ?? last)
  } while (previous)
}

async function firstKey({ db }: Context, model: Model, rest: Sql): Promise<Sql | undefined> {
  const row = rowOf(model)
  const [found] = await db.query<{ key: string[] }>(sql`
    SELECT ARRAY[${join(model.key.map((column) => sql`${columnOf(row, column)}::text`))}] AS key
    FROM (SELECT ${keyOf(row)} FROM ${row.source} ${rest} LIMIT 1) ${row.alias}`)
  return (
    found && join(model.key.map((column, index) => sql`${found.key[index]}::${castOf(column)}`))
  )
}
