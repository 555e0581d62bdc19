import { Refusal } from '../base/refusal.js'
import { counted } from '../base/words.js'
import type { Context } from '../schema/declarations/context.js'
import type { SheetRow } from '../sheets/sheet.js'
import { rehearse, transact } from '../storing/transact.js'
import type { ImportOptions, Plan } from './plan/plan.js'
import { addOutcome, emptyReport, summaryOf, type ImportReport } from './report.js'
import { draftRows, saveDrafts, type Outcome } from './rows/batch.js'
import { saveCircle } from './rows/circle.js'
import { claimsFrom, matchRecords, type Claims } from './rows/match.js'
import { rememberMapping } from './plan/remembered.js'
import { isReady } from './table/table.js'
import { addToTrail, emptyTrail, recordImport, runConclusions, type Trail } from './trail.js'

export interface Running extends Pick<ImportOptions, 'dryRun' | 'allOrNothing'> {
  /** Stops between two batches. What is done stays, unless it is all or nothing. */
  signal?: AbortSignal
  progress?(done: number, total: number): void
}

const SMALLEST_BATCH = 100
const LARGEST_BATCH = 5000
// A batch holds its rows, so it should end before anyone who waits for one notices.
const BATCH_MS = 1000

/** Each batch is a transaction, unless the whole is one: a dry run, or all or nothing. */
export async function runImport(
  context: Context,
  plan: Plan,
  running: Running,
): Promise<ImportReport> {
  if (!isReady(plan.table)) throw new Refusal('Settle what is unclear about the file first.')
  const { model } = plan.own
  let [report, trail] = [emptyReport(plan), emptyTrail(plan)]
  const whole = async (writing: Context): Promise<void> => {
    await importRows(
      writing,
      plan,
      running,
      (report = emptyReport(plan)),
      (trail = emptyTrail(plan)),
    )
    await runConclusions(writing, trail, report)
  }
  if (!running.dryRun) await rememberMapping(context, plan.layout)
  if (running.dryRun) await rehearse(context, model, whole)
  else if (running.allOrNothing) {
    const incomplete = new Error('Not every row was imported')
    await transact(context, model, async (writing) => {
      await whole(writing)
      if (report.rejected + report.remaining > 0) throw incomplete
      await conclude(writing, plan, report, trail)
    }).catch((error: unknown) => {
      if (error !== incomplete) throw error
      const why =
        report.remaining > 0
          ? 'the import was stopped'
          : `of ${counted(report.rejected, 'rejected row')}`
      const summary = `Nothing was imported, because ${why}.`
      Object.assign(report, {
        summary,
        created: 0,
        updated: 0,
        related: {},
        examples: [],
        outlook: [],
      })
    })
  } else await whole(context).finally(() => conclude(context, plan, report, trail))
  report.rejections.sort((one, other) => one.line - other.line)
  return { ...report, summary: report.summary || summaryOf(report, plan) }
}

async function importRows(
  context: Context,
  plan: Plan,
  { signal, progress }: Running,
  report: ImportReport,
  trail: Trail,
): Promise<void> {
  const { model } = plan.own
  const claims = claimsFrom()
  const add = (outcomes: Outcome[]): void => {
    for (const outcome of outcomes) {
      const made = outcome.saved[0]?.after
      if (made) claims.ids.set(made.id, outcome.row.line)
      addOutcome(report, plan, outcome, context.timeZone)
      addToTrail(trail, outcome)
    }
    progress?.(report.rows - report.remaining, report.rows)
  }
  let size = SMALLEST_BATCH
  for (const rows of withIdsFirst(plan)) {
    const waiting: SheetRow[] = []
    for (let at = 0; at < rows.length;) {
      if (signal?.aborted) return
      const [batch, began] = [rows.slice(at, (at += size)), performance.now()]
      add(await importBatch(context, plan, batch, claims, waiting))
      const fitting = Math.round((size * BATCH_MS) / (performance.now() - began))
      size = Math.max(SMALLEST_BATCH, Math.min(fitting, size * 4, LARGEST_BATCH))
    }
    if (waiting.length === 0) continue
    add(await transact(context, model, (writing) => saveCircle(writing, plan, waiting, claims)))
  }
}

/** A row that is given the next number must not take one that a later row names. */
function withIdsFirst({ own, table: { rows } }: Plan): SheetRow[][] {
  const id = own.columns.find(
    ({ field }) => field?.kind === 'column' && field.generator === 'autoincrement',
  )
  if (!id) return [rows]
  return [true, false].map((has) => rows.filter(({ cells }) => !!cells[id.index] === has))
}

/** Matching comes before the transaction, which a deadlock may repeat. */
async function importBatch(
  context: Context,
  plan: Plan,
  rows: SheetRow[],
  claims: Claims,
  waiting: SheetRow[],
): Promise<Outcome[]> {
  const all = await draftRows(context, plan, rows)
  for (const { row, waits } of all) if (waits) waiting.push(row)
  const drafts = all.filter(({ waits }) => !waits)
  await matchRecords(context, plan.own, drafts, claims)
  return transact(context, plan.own.model, (writing) => saveDrafts(writing, plan, drafts))
}

async function conclude(
  context: Context,
  plan: Plan,
  report: ImportReport,
  trail: Trail,
): Promise<void> {
  report.isApplied = true
  if (report.created + report.updated === 0) return
  report.undo = await recordImport(context, plan, trail, summaryOf(report, plan))
}
