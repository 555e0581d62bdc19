import { createReadStream } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import type { Command } from 'commander'
import { startImport } from '../../jobs/scheduler/import-task.js'
import { runInWords } from '../../jobs/scheduler/run-in-words.js'
import { createRunner } from '../../jobs/scheduler/runner.js'
import { stopSignal } from '../../server/stop-signal.js'
import { withDuebook } from '../../server/with-duebook.js'
import { Refusal } from '../../src/base/refusal.js'
import type { Database } from '../../src/database/connection.js'
import { planImport, type ImportOptions, type Plan } from '../../src/import/plan/plan.js'
import { rejectedFile } from '../../src/import/rejected-file.js'
import type { ImportReport } from '../../src/import/report.js'
import { planReview, runReview, type Review } from '../../src/import/review.js'
import { runImport } from '../../src/import/run-import.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Proposal } from '../../src/schema/declarations/define-import.js'
import { readLimited } from '../../src/sheets/limits.js'
import { importAsText, reviewAsText, tellOfFile } from '../output/import-output.js'
import { modelArgument } from './file-arguments.js'
import { follow } from './job-commands.js'

export interface ImportFlags extends Omit<ImportOptions, 'map'> {
  json?: boolean
  map?: [string, string][]
  rejected?: string
  billFrom?: string
  accept?: string[]
  answer?: [string, string][]
}

export async function importFile(
  name: string,
  path: string,
  flags: ImportFlags,
  command: Command,
): Promise<void> {
  const options = { ...flags, map: Object.fromEntries(flags.map ?? []) }
  const bytes = await onFile(path, () =>
    readLimited(path === '-' ? process.stdin : createReadStream(path)),
  )
  await withDuebook(async (context) => {
    for (const model of context.catalog.models.values()) {
      const { reviews = {} } = model.declaration.imports ?? {}
      const declared = Object.hasOwn(reviews, name) && reviews[name]
      if (!declared) continue
      if (flags.key || flags.allOrNothing || flags.rejected) {
        command.error(`--key, --all-or-nothing and --rejected do not apply to "${name}".`)
      }
      if (flags.billFrom) command.error(`--bill-from does not apply to "${name}".`)
      const answers = Object.fromEntries(flags.answer ?? [])
      const planned = await planReview(context, model, declared, bytes, { ...options, answers })
      return review(context, planned, flags)
    }
    if (flags.accept) command.error('--accept applies only to a statement.')
    if (flags.answer) command.error('--answer applies only to a statement.')
    const model = modelArgument(context, name, command)
    const answers = { billFrom: flags.billFrom ?? '' }
    const plan = await planImport(context, model, bytes, { ...options, answers })
    const bills = plan.table.targets.some((each) => each.model.declaration.imports?.asks?.billFrom)
    if (flags.billFrom && !bills) command.error(`--bill-from does not apply to "${name}".`)
    tellOfFile(plan.table, flags.json)
    const report = await (flags.dryRun
      ? runImport(context, plan, flags)
      : run(context, plan, flags))
    console.log(flags.json ? JSON.stringify(report) : importAsText(report))
    if (report.rejected + report.remaining > 0) process.exitCode = 1
    const { rejected } = flags
    if (!rejected || report.rejected === 0) return
    await onFile(rejected, () =>
      writeFile(rejected, rejectedFile(plan.table, report.rejections).content),
    )
  })
}

async function onFile<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work()
  } catch (error) {
    const reasons: Record<string, string> = {
      ENOENT: 'There is no such file or folder',
      EISDIR: 'This is a folder, not a file',
      EACCES: 'You may not use this file',
    }
    const { code = '', syscall } = error as NodeJS.ErrnoException
    if (!syscall) throw error
    throw new Refusal(`${reasons[code] ?? `This file cannot be used (${code})`}: ${path}`)
  }
}

async function review(context: Context, planned: Review, flags: ImportFlags): Promise<void> {
  tellOfFile(planned.table, flags.json, planned.layout && planned.questions)
  const accepts = ({ status, line }: Proposal): boolean =>
    status === 'matched' || flags.accept?.includes(String(line)) === true
  const report = await runReview(context, planned, flags.dryRun ? undefined : accepts)
  console.log(flags.json ? JSON.stringify(report) : reviewAsText(report))
  const asked = [...planned.questions, ...report.questions]
  for (const [key, value] of flags.answer ?? []) {
    if (asked.some((each) => each.key === key && each.answer === value)) continue
    console.error(`--answer ${key}=${value} answers no question about this file.`)
  }
  if (flags.dryRun && flags.answer) console.error('A dry run does not remember its answers.')
  const isAsking = asked.some(({ answer }) => answer === undefined)
  if (report.rejected > 0 || isAsking) process.exitCode = 1
}

async function run(
  context: Context & { db: Database },
  plan: Plan,
  { allOrNothing }: ImportFlags,
): Promise<ImportReport> {
  const runner = createRunner(context)
  stopSignal().addEventListener('abort', () => void runner.stop())
  let report: ImportReport | undefined
  const onReport = async (made: ImportReport): Promise<void> => void (report = made)
  const ended = await follow(runner, await startImport(runner, plan, { allOrNothing, onReport }))
  if (!report) throw new Refusal(runInWords(ended))
  return report
}
