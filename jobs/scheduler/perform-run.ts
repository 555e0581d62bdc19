import { setTimeout as pause } from 'node:timers/promises'
import { log } from '../../src/base/log.js'
import { Refusal } from '../../src/base/refusal.js'
import { clockAt } from '../../src/database/clock.js'
import { sql } from '../../src/database/sql.js'
import type { Context, Recording } from '../../src/schema/declarations/context.js'
import type { Job } from '../../src/schema/declarations/define-job.js'
import type { JobRun } from './job-run.js'
import type { LockSession } from './lock-session.js'
import { recordRun } from './record-run.js'
import { findRun, saveEnding, saveFigures, type Ending } from './run-history.js'
import { takeTurn, turnOf, unlock, type QueuedRun, type RunRequest } from './run-queue.js'
import { createTally, fitToKeep, type Tally } from './tally.js'
import { tidyHistory } from './tidy-history.js'

export interface ActiveRun extends QueuedRun {
  request: RunRequest
  work: Job['run']
  session: LockSession
  /** Aborted with a `Halt` as its reason. */
  controller: AbortController
}

/** Why a run was told to stop before its work was done. */
export class Halt extends Error {
  constructor(readonly status: 'cancelled' | 'interrupted') {
    super(`The run was ${status}.`)
    this.name = 'AbortError'
  }
}

const POLL_MS = 200

/** Takes a queued run to its end. `onTurn` is told once the run has first asked for its turn. */
export async function performRun(
  context: Context,
  run: ActiveRun,
  onTurn: () => void,
): Promise<JobRun> {
  const { session, controller } = run
  const interrupt = (): void => controller.abort(new Halt('interrupted'))
  session.lost.addEventListener('abort', interrupt)
  const tally = createTally()
  const recording: Recording = {}
  let summary: string | undefined
  let began: number | undefined
  try {
    await waitForTurn(context, run, onTurn)
    began = performance.now()
    // A run keeps the settings that it began with.
    summary = await work({ ...context, settings: { ...context.settings }, recording }, run, tally)
  } catch (error) {
    if (isLostConnection(error) || !(await isConnected(session))) interrupt()
    else if (!isHalt(error, controller.signal)) recordFailure(run, tally, error)
  }
  session.lost.removeEventListener('abort', interrupt)
  const figures = tally.figures()
  const halt = controller.signal.reason as Halt | undefined
  const ending: Ending = {
    ...figures,
    status: halt?.status ?? (figures.errorCount > 0 ? 'failed' : 'succeeded'),
    summary: typeof summary === 'string' ? fitToKeep(summary) : null,
    durationMs: began === undefined ? null : Math.round(performance.now() - began),
  }
  await recordRun(context, run.request, ending, recording)
  return finish(context, run, ending)
}

async function waitForTurn(context: Context, run: ActiveRun, onTurn: () => void): Promise<void> {
  const { signal } = run.controller
  for (;;) {
    const turn = await takeTurn(run.session, context, run.id).finally(onTurn)
    if (turn === 'cancelled' || turn === 'interrupted') run.controller.abort(new Halt(turn))
    signal.throwIfAborted()
    if (turn === 'running') return
    await pause(POLL_MS, undefined, { signal })
  }
}

async function work(context: Context, run: ActiveRun, tally: Tally): Promise<string | undefined> {
  const { scope, asOf } = run.request
  const done = new AbortController()
  const watching = watch(run, tally, done.signal)
  try {
    return await run.work({
      ...context,
      ...(asOf === undefined ? {} : clockAt(context.timeZone, asOf)),
      scope,
      signal: run.controller.signal,
      count: tally.count,
      progress: tally.progress,
      problem: tally.problem,
    })
  } finally {
    done.abort()
    await watching
  }
}

/** Saves the figures when they have changed, and passes on a cancel from any process. */
async function watch(run: ActiveRun, tally: Tally, done: AbortSignal): Promise<void> {
  let saved = JSON.stringify(tally.figures())
  while (await pause(POLL_MS, true, { signal: done }).catch(() => false)) {
    try {
      const figures = tally.figures()
      if (JSON.stringify(figures) !== saved) await run.session.query(saveFigures(run.id, figures))
      saved = JSON.stringify(figures)
      const turn = await turnOf(run.session, run.id)
      if (done.aborted) return
      if (turn === 'cancelled' || turn === 'interrupted') run.controller.abort(new Halt(turn))
    } catch (error) {
      log.debug({ err: error, run: run.id }, 'The progress of a run could not be saved')
    }
  }
}

/** Only the database's own errors: another service that is down is an ordinary failure. */
function isLostConnection(error: unknown): boolean {
  if (!(error instanceof Error)) return false
  const { code = '' } = error as { code?: string }
  return (
    /^(08\w{3}|57P0\d)$/.test(code) ||
    /^Connection terminated|^Client .* is not queryable/.test(error.message)
  )
}

function isConnected(session: LockSession): Promise<boolean> {
  return session.query(sql`SELECT`).then(
    () => true,
    () => false,
  )
}

function isHalt(error: unknown, signal: AbortSignal): boolean {
  return signal.aborted && error instanceof Error && error.name === 'AbortError'
}

function recordFailure({ id, request }: ActiveRun, tally: Tally, error: unknown): void {
  tally.failure(error instanceof Error ? error.message || error.name : String(error))
  if (!(error instanceof Refusal))
    log.error({ err: error, job: request.job, run: id }, 'A job failed')
}

async function finish(context: Context, run: ActiveRun, ending: Ending): Promise<JobRun> {
  const { db } = context
  const { id, request, session } = run
  try {
    // A second try, because the pool may hand out a connection that has only just been cut.
    await db.execute(saveEnding(id, ending)).catch(() => db.execute(saveEnding(id, ending)))
    await tidyHistory(context, id).catch((err: unknown) =>
      log.warn({ err }, 'Old runs were not removed'),
    )
    return await findRun(db, id)
  } catch (error) {
    log.warn({ err: error, job: request.job, run: id }, 'The end of a run could not be saved')
    const { job, label, startedBy } = request
    const startedAt = run.startedAt.toISOString()
    return {
      ...ending,
      id,
      job,
      label,
      startedBy,
      startedAt,
      isWaiting: false,
      repeats: null,
      status: 'interrupted',
    }
  } finally {
    await session.leave(unlock(id))
  }
}
