import type { Context } from '../context.js'
import { withKeysOf } from '../records/ids.js'
import { selectRecords } from '../records/read.js'
import { transact } from '../records/transact.js'
import { Refusal } from '../refusal.js'
import type { JobContext } from '../schema/define-job.js'
import type { Values } from '../schema/description.js'
import type { Model } from '../schema/model.js'
import type { Report } from '../schema/report.js'
import { counted } from '../schema/words.js'
import { isStale } from './recompute.js'
import { recomputeUpwards } from './rollups.js'
import { countRecords } from '../records/list.js'

const BATCH_SIZE = 5000

/** Mends the totals that writers other than Duebook have left behind. */
export async function repairTotals(context: JobContext): Promise<string> {
  let repaired = 0
  for (const model of modelsWithRollups(context)) {
    const stale = await selectRecords(context, model, { where: isStale(context), fields: [] })
    for (let done = 0; done < stale.length && !context.signal.aborted; done += BATCH_SIZE) {
      const batch = stale.slice(done, done + BATCH_SIZE).map(({ values }) => values)
      repaired += await repairOrSplit(context, model, batch)
      context.progress(done + batch.length, stale.length)
    }
  }
  return totalsInWords(repaired)
}

/** A total that its column cannot hold is reported, and holds up no other. */
async function repairOrSplit(context: JobContext, model: Model, keys: Values[]): Promise<number> {
  try {
    const repaired = await transact(context, model, (tx) =>
      recomputeUpwards(tx, model, withKeysOf(model, keys)),
    )
    context.count('corrected', repaired)
    return repaired
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    if (keys.length > 1) {
      const half = Math.ceil(keys.length / 2)
      return (
        (await repairOrSplit(context, model, keys.slice(0, half))) +
        (await repairOrSplit(context, model, keys.slice(half)))
      )
    }
    const [record] = await selectRecords(context, model, {
      where: withKeysOf(model, keys),
      fields: [],
    })
    const reason = Object.values(error.fields)[0] ?? error.message
    context.problem(`${record?.title}: ${reason}`, { model: model.name, id: record?.id })
    return 0
  }
}

export async function previewRepair(context: Context & Pick<JobContext, 'scope'>): Promise<Report> {
  let stale = 0
  for (const model of modelsWithRollups(context))
    stale += await countRecords(context, model, isStale(context))
  return {
    summary:
      stale === 0
        ? 'All totals are right.'
        : `The totals of ${counted(stale, 'record')} would be corrected.`,
  }
}

export function totalsInWords(repaired: number): string {
  return repaired === 0
    ? 'All totals were right: 0 records changed.'
    : `Corrected the totals of ${counted(repaired, 'record')}.`
}

function modelsWithRollups({ catalog, scope }: Context & Pick<JobContext, 'scope'>): Model[] {
  return [...catalog.models.values()].filter(
    ({ name, declaration }) => declaration.rollups && (!scope || scope.model === name),
  )
}
