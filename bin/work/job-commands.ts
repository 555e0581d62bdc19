import { setTimeout as pause } from 'node:timers/promises'
import type { Command } from 'commander'
import { isInFuture, parseAsOf } from '../../jobs/scheduler/as-of.js'
import { noSuchJob } from '../../jobs/scheduler/job-list.js'
import type { JobRun, StartedRun } from '../../jobs/scheduler/job-run.js'
import { previewJob } from '../../jobs/scheduler/preview.js'
import { runInWords } from '../../jobs/scheduler/run-in-words.js'
import { createRunner, type Runner } from '../../jobs/scheduler/runner.js'
import { stopSignal } from '../../server/stop-signal.js'
import { withDuebook } from '../../server/with-duebook.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { jobsAsText, reportAsText } from '../output/job-output.js'

export interface RunFlags {
  asOf?: string
  dryRun?: boolean
  json?: boolean
}

const PROGRESS_EVERY_MS = 1000

export function listJobs({ json }: { json?: boolean }): Promise<void> {
  return withDuebook(async (context) => {
    const jobs = await createRunner(context).status()
    console.log(json ? JSON.stringify(jobs) : jobsAsText(jobs, context.timeZone))
  })
}

export async function runJob(name: string, flags: RunFlags, command: Command): Promise<void> {
  const settings = readSettings()
  if (flags.asOf !== undefined && !parseAsOf(flags.asOf, settings.timeZone)) {
    command.error(`--as-of takes an instant such as 2026-03-01T00:00:00Z, not "${flags.asOf}".`)
  }
  await withDuebook(async (context) => {
    // Only now is a stored zone known.
    const asOf = flags.asOf && parseAsOf(flags.asOf, context.timeZone)
    const runner = createRunner(context)
    const job =
      runner.jobs.find((each) => each.name === name) ?? command.error(noSuchJob(runner.jobs, name))
    if (flags.dryRun) {
      const report = await previewJob(context, job, { asOf })
      return console.log(flags.json ? JSON.stringify(report) : reportAsText(report))
    }
    if (asOf && (await isInFuture(context, asOf))) {
      command.error(`${asOf} is in the future, so it needs --dry-run.`)
    }
    stopSignal().addEventListener('abort', () => void runner.stop())
    const run = await follow(runner, await runner.start(name, { startedBy: 'Command line', asOf }))
    console.log(flags.json ? JSON.stringify(run) : runInWords(run))
    if (run.errorCount > 1) for (const { message } of run.errors) console.error(message)
    if (run.status !== 'succeeded') process.exitCode = 1
  }, settings)
}

export async function follow(runner: Runner, { id, finished }: StartedRun): Promise<JobRun> {
  let told: string | undefined
  for (;;) {
    const ended = await Promise.race([
      finished,
      pause(PROGRESS_EVERY_MS, undefined, { ref: false }),
    ])
    if (ended) return ended
    const news = await runner.run(id).then(progressInWords, () => undefined)
    if (news && news !== told) console.error(news)
    told = news
  }
}

function progressInWords(run: JobRun): string | undefined {
  if (run.isWaiting) return runInWords(run)
  if (!run.progress) return undefined
  const { done, total } = run.progress
  const of = total === null ? 'done' : `of ${total.toLocaleString('en')}`
  return `${run.label}: ${done.toLocaleString('en')} ${of}`
}
