import { counted, inSentence, listed } from '../base/words.js'
import { sql } from '../database/sql.js'
import { countRecords } from '../reading/lists/count.js'
import { selectRecords, type StoredRecord } from '../reading/read.js'
import { isolatingFailures } from '../rules/isolate-failures.js'
import { isDue, isNeeded, purgesOf, type Purge } from '../rules/purge-plan.js'
import { columnOf, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { JobContext } from '../schema/declarations/define-job.js'
import type { Report } from '../schema/declarations/report.js'
import { transact } from '../storing/transact.js'
import { among, withIds } from '../values/ids.js'
import { destroyRows } from './delete.js'
import { afterChanges } from './effects.js'

type Scoped = Context & Pick<JobContext, 'scope'>

const BATCH_SIZE = 1000
const NOTHING_DUE = 'Nothing is due to be purged.'

export async function purgeDue(context: JobContext): Promise<string> {
  const gone: string[] = []
  for (const purge of purgesIn(context)) {
    const count = await purgeInBatches(context, purge)
    if (count > 0) gone.push(inWords(purge, count))
  }
  const result = gone.length > 0 ? `Purged ${listed(gone)}.` : 'Nothing was purged.'
  return [result, ...(await keptInWords(context))].join(' ')
}

async function purgeInBatches(context: JobContext, purge: Purge): Promise<number> {
  const { model, at } = purge
  const stuck: string[] = []
  let tried = new Set<string>()
  let purged = 0
  while (!context.signal.aborted) {
    const found = await selectRecords(context, model, {
      where: (row) => sql`${canGo(context, purge)(row)} AND NOT (${withIds(model, stuck)(row)})`,
      rest: (row) => sql`ORDER BY ${columnOf(row, at)} LIMIT ${BATCH_SIZE}`,
      fields: [],
    })
    if (found.length === 0) break
    // A row that is found again was refused, or kept by a trigger without a word.
    stuck.push(...found.map(({ id }) => id).filter((id) => tried.has(id)))
    const batch = found.filter(({ id }) => !tried.has(id))
    if (batch.length === 0) continue
    tried = new Set(batch.map(({ id }) => id))
    purged += await isolatingFailures(context, model, batch, (part) =>
      destroy(context, purge, part),
    )
    context.progress(purged)
  }
  return purged
}

/** Asks again under the rows' locks, so that a row whose expiry was just moved stays. */
async function destroy(context: JobContext, purge: Purge, batch: StoredRecord[]): Promise<number> {
  const { model } = purge
  const chosen = among(model, batch)
  const where: Where = (row) => sql`${chosen(row)} AND ${isDue(context, purge)(row)}`
  const count = await transact(context, model, async (tx) => {
    const changes = await destroyRows(tx, model, where)
    await afterChanges(tx, changes)
    return changes.length - (await countRecords(tx, model, where))
  })
  context.count('purged', count)
  return count
}

export async function previewPurge(context: Scoped): Promise<Report> {
  const { words, total } = await countEach(context, (purge) => canGo(context, purge))
  return {
    summary: total > 0 ? `${listed(words)} would be deleted for good.` : NOTHING_DUE,
    warnings: await keptInWords(context),
    counts: { purged: total },
  }
}

async function keptInWords(context: Scoped): Promise<string[]> {
  const { words, total } = await countEach(
    context,
    (purge) => (row) =>
      sql`${isDue(context, purge)(row)} AND ${isNeeded(context.catalog, purge.model)(row)}`,
  )
  return total > 0 ? [`Other records still depend on ${listed(words)}, which must stay.`] : []
}

async function countEach(
  context: Scoped,
  where: (purge: Purge) => Where,
): Promise<{ words: string[]; total: number }> {
  const words: string[] = []
  let total = 0
  for (const purge of purgesIn(context)) {
    const count = await countRecords(context, purge.model, where(purge))
    if (count > 0) words.push(inWords(purge, count))
    total += count
  }
  return { words, total }
}

function purgesIn({ catalog, scope }: Scoped): Purge[] {
  return [...catalog.models.values()]
    .filter(({ name }) => !scope || scope.model === name)
    .flatMap(purgesOf)
}

function canGo(context: Context, purge: Purge): Where {
  return (row) =>
    sql`${isDue(context, purge)(row)} AND NOT ${isNeeded(context.catalog, purge.model)(row)}`
}

function inWords({ model, state }: Purge, count: number): string {
  return counted(
    count,
    `${state} ${inSentence(model.label)}`,
    `${state} ${inSentence(model.pluralLabel)}`,
  )
}
