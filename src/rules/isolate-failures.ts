import { Refusal } from '../base/refusal.js'
import type { StoredRecord } from '../reading/read.js'
import type { Model } from '../schema/catalog/model.js'
import type { JobContext } from '../schema/declarations/define-job.js'

/** Halves a refused batch until the records at fault stand alone, and reports those. */
export async function isolatingFailures(
  context: JobContext,
  model: Model,
  records: StoredRecord[],
  work: (records: StoredRecord[]) => Promise<number>,
): Promise<number> {
  try {
    return await work(records)
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    if (records.length === 1) {
      const reason = Object.values(error.fields)[0] ?? error.message
      context.problem(`${records[0]?.title}: ${reason}`, { model: model.name, id: records[0]?.id })
      return 0
    }
    const half = Math.ceil(records.length / 2)
    let done = 0
    for (const part of [records.slice(0, half), records.slice(half)]) {
      if (!context.signal.aborted) done += await isolatingFailures(context, model, part, work)
    }
    return done
  }
}
