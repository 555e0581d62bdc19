import { log } from '../../src/base/log.js'
import { recordSummary } from '../../src/history/record.js'
import type { Context, Recording } from '../../src/schema/declarations/context.js'
import type { Ending } from './run-history.js'
import type { RunRequest } from './run-queue.js'

/** A run that counted something, or saved a record, gets one entry in history. */
export async function recordRun(
  context: Context,
  request: RunRequest,
  ending: Ending,
  { hasChanges }: Recording,
): Promise<void> {
  const { label, startedBy: actor, scope, isTask } = request
  const counts = Object.entries(ending.counts).filter(([, count]) => count !== 0)
  if (isTask || (counts.length === 0 && !hasChanges)) return
  const figures = counts.map(([name, count]) => `${name} ${count.toLocaleString('en')}`).join(', ')
  const summary = [label, ending.summary ?? figures].filter(Boolean).join(': ')
  const model = scope && context.catalog.models.get(scope.model)
  await recordSummary(context, { kind: 'job', model, summary, actor }).catch((err: unknown) =>
    log.warn({ err, job: request.job }, 'The run is missing from history'),
  )
}
