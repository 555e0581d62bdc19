import cron from 'node-cron'
import { log } from '../../src/base/log.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { JobRun, StartedRun } from './job-run.js'
import { jobStates, type JobState } from './job-status.js'
import type { Occasion, Runner } from './runner.js'

export interface Scheduler {
  /** Starts nothing more. The runs under way are the runner's to stop. */
  stop(): Promise<void>
}

const TICKS = '*/2 * * * * *'
const SECONDS_AFTER_CRASHES = [0, 0, 0, 10, 30, 60, 300, 900]
const LONGEST_REST_SECONDS = 3600

/** node-cron remembers nothing and fires in every process, so it only prompts the question. */
export function startScheduler(runner: Runner, context: Context): Scheduler {
  let ticking: Promise<void> | undefined
  let isFailing = false

  async function tick(): Promise<void> {
    try {
      await startDueRuns(runner, context)
      isFailing = false
    } catch (error) {
      if (!isFailing) log.warn({ err: error }, 'The scheduler cannot start jobs, and keeps trying')
      isFailing = true
    }
  }

  function wake(): void {
    ticking ??= tick().finally(() => (ticking = undefined))
  }

  const task = cron.schedule(TICKS, wake, { timezone: 'UTC', suppressMissedWarning: true })
  wake()
  return {
    async stop() {
      await task.destroy()
      await ticking
    },
  }
}

/** A job that cannot be started does not keep the later ones from it. Its error is thrown last. */
export async function startDueRuns(runner: Runner, context: Context): Promise<StartedRun[]> {
  const started: StartedRun[] = []
  const errors: unknown[] = []
  for (const state of await jobStates(context, runner.jobs)) {
    if (state.isPaused || state.isBusy || isResting(state)) continue
    try {
      const occasion =
        occasionFor(state) ?? ((await state.job.definition.wakesWhen?.(context)) && {})
      const run = occasion && (await runner.startOnce(state.job.name, occasion))
      if (run) started.push({ ...run, finished: run.finished.then(logIfFailed) })
    } catch (error) {
      errors.push(error)
    }
  }
  if (errors.length > 0) throw errors[0]
  return started
}

/** A job that takes its process down must leave the admin and the other jobs time to work. */
function isResting({ crashes, crashedAt, now }: JobState): boolean {
  const seconds = SECONDS_AFTER_CRASHES[crashes] ?? LONGEST_REST_SECONDS
  return seconds > 0 && now.getTime() < (crashedAt?.getTime() ?? 0) + seconds * 1000
}

/** Only the latest slot counts: its run does all that the missed ones would have done. */
function occasionFor(state: JobState): Occasion | undefined {
  const slot = state.job.schedule.latest(state.now)
  const resumes = state.interruptedRun ?? undefined
  if (slot && (state.lastSlot === null || state.lastSlot < slot)) return { slot, resumes }
  return resumes === undefined ? undefined : { resumes }
}

/** Nobody watches a scheduled run. Its errors stay out of the log, since they may name members. */
function logIfFailed(run: JobRun): JobRun {
  const { job, id, status, errorCount } = run
  if (status !== 'failed') return run
  log.warn({ job, run: id, errors: errorCount }, 'A scheduled run failed: see the Jobs page')
  return run
}
