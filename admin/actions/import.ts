import { startImport } from '../../jobs/scheduler/import-task.js'
import { Refusal } from '../../src/base/refusal.js'
import { planImport, type Plan } from '../../src/import/plan/plan.js'
import { rejectedFile } from '../../src/import/rejected-file.js'
import type { ImportReport } from '../../src/import/report.js'
import * as results from '../../src/import/results.js'
import { isSettled, planReview, runReview } from '../../src/import/review.js'
import { runImport } from '../../src/import/run-import.js'
import { isReady, type Table } from '../../src/import/table/table.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Proposal } from '../../src/schema/declarations/define-import.js'
import { textOf } from '../../src/sheets/sheet.js'
import type { ActionCall, AdminAction } from '../answers/action.js'
import { readUpload } from '../answers/upload.js'
import type { FileView, ImportAnswer, UploadOptions } from '../protocol/import-protocol.js'
import { sendDownload } from './download.js'

// A preview holds the rows that it tries, and someone is waiting for it.
const PREVIEW_MS = 8000
const MOST_SHOWN = 100
const SAMPLES = 3

export function importActions(): AdminAction[] {
  return [
    {
      name: 'import',
      places: ['resource'],
      role: 'editor',
      handle: (call) => (call.isPost ? upload(call) : status(call)),
    },
    {
      name: 'rejectedRows',
      places: ['resource'],
      role: 'editor',
      handle: async ({ context, model, query, response }) =>
        sendDownload(response, await results.readRejected(context, model, query.get('id') ?? '')),
    },
  ]
}

async function upload(call: ActionCall): Promise<ImportAnswer> {
  const { context, model, response } = call
  const { bytes, options } = await readUpload(call)
  if (options.kind !== undefined) return review(call, bytes, options)
  const plan = await planImport(context, model, bytes, options)
  const file = viewOf(plan.table, plan)
  if (!isReady(plan.table)) return unclear(file, options)
  if (!options.dryRun) return start(call, plan, options)
  const stop = new AbortController()
  const timer = setTimeout(() => stop.abort(), PREVIEW_MS)
  response.once('close', () => stop.abort())
  const running = runImport(context, plan, { dryRun: true, signal: stop.signal })
  return { file, report: shortened(await running.finally(() => clearTimeout(timer))) }
}

async function review(
  { context, model }: ActionCall,
  bytes: Buffer,
  options: UploadOptions,
): Promise<ImportAnswer> {
  const { kind, accepted, dryRun } = options
  const reviews = new Map(Object.entries(model.declaration.imports?.reviews ?? {}))
  const declared = reviews.get(kind ?? '')
  if (!declared) throw new Refusal(`${model.name} has no import named "${kind}".`)
  const planned = await planReview(context, model, declared, bytes, options)
  const file = { ...viewOf(planned.table), asked: planned.questions }
  if (!isSettled(planned)) return unclear(file, options)
  const accepts = ({ line, match, status }: Proposal): boolean =>
    accepted ? accepted[line] === match : status === 'matched'
  return { file, review: await runReview(context, planned, dryRun ? undefined : accepts) }
}

function viewOf(table: Table, plan?: Plan): FileView {
  const { headers, rows, mapped, skipped, questions, problems, notes } = table
  const parts = plan ? [...plan.own.columns, ...plan.own.joined] : []
  const top = rows.slice(0, MOST_SHOWN)
  return {
    columns: headers.map((header, index) => {
      const texts = top.map(({ cells }) => textOf(cells[index]).slice(0, 40)).filter(Boolean)
      const samples = [...new Set(texts)].slice(0, SAMPLES)
      return { header, samples, target: mapped[index]?.name ?? '', skip: skipped[index] }
    }),
    targets: table.targets.flatMap(({ name, label, isReadOnly }) =>
      isReadOnly ? [] : [{ value: name, label }],
    ),
    keys: [...new Set(parts.map(({ field }) => field))].flatMap((field) =>
      field?.sortable && !field.isList ? [{ value: field.name, label: field.label }] : [],
    ),
    questions,
    days: plan?.asked,
    problems,
    notes,
  }
}

function unclear(file: FileView, { dryRun }: UploadOptions): ImportAnswer {
  const open = [...file.questions, ...(file.asked ?? [])].flatMap(({ answer, text }) =>
    answer === undefined ? [text] : [],
  )
  const message = ['Nothing was imported.', ...file.problems, ...open].join(' ')
  return dryRun ? { file } : { file, notice: { type: 'error', message } }
}

async function start(
  { context, model, runner }: ActionCall,
  plan: Plan,
  { allOrNothing }: UploadOptions,
): Promise<ImportAnswer> {
  const id = await results.openResult(context, model)
  const onReport = (report: ImportReport, job: Context): Promise<void> => {
    const rejected = report.rejected > 0 ? rejectedFile(plan.table, report.rejections) : undefined
    return results.saveReport(job, id, shortened(report), rejected)
  }
  const run = await startImport(runner, plan, { staff: context.staff, allOrNothing, onReport })
  await results.saveRun(context, id, run.id)
  return { id, run: await runner.run(run.id) }
}

function shortened(report: ImportReport): ImportReport {
  return { ...report, rejections: report.rejections.slice(0, MOST_SHOWN) }
}

async function status({ context, model, runner, query }: ActionCall): Promise<ImportAnswer> {
  const id = query.get('id')
  if (id === null) return {}
  const result = await results.readResult(context, model, id)
  const run = await runner.run(result.run)
  // The run may have ended since the report was looked for.
  const { report } = result.report ? result : await results.readResult(context, model, id)
  return { id, run, report: report ?? undefined }
}
