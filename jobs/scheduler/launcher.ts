import { Refusal } from '../../src/base/refusal.js'
import type { Database } from '../../src/database/connection.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Job } from '../../src/schema/declarations/define-job.js'
import { inTurns } from './in-turns.js'
import type { StartedRun } from './job-run.js'
import { lockSessions } from './lock-session.js'
import { Halt, performRun, type ActiveRun } from './perform-run.js'
import { enqueue, turnOf, type RunRequest } from './run-queue.js'

/** The runs of this process. */
export interface Launcher {
  /** Gives nothing when another process has taken the request's slot. */
  launch(request: RunRequest, work: Job['run']): Promise<StartedRun | undefined>
  /** Shares a run that waits to do the same, so that many clicks queue one run. */
  joinOrLaunch(request: RunRequest, work: Job['run']): Promise<StartedRun | undefined>
  stop(): Promise<void>
}

export function createLauncher(context: Context & { db: Database }): Launcher {
  const openSession = lockSessions(context.db)
  const active = new Map<ActiveRun, StartedRun>()
  const turns = inTurns()
  let isStopped = false

  async function launch(request: RunRequest, work: Job['run']): Promise<StartedRun | undefined> {
    if (isStopped) throw new Refusal('Duebook is stopping. Try again when it has restarted.')
    const session = await openSession()
    const queued = await enqueue(session, context, request).catch(async (error: unknown) => {
      await session.leave()
      throw error
    })
    if (!queued) return session.leave().then(() => undefined)
    const run = { ...queued, request, work, session, controller: new AbortController() }
    return new Promise((resolve) => {
      const finished = performRun(context, run, () => resolve(started))
      const started = { id: run.id, finished: finished.finally(() => active.delete(run)) }
      active.set(run, started)
    })
  }

  async function findWaiting({ job, scope, asOf }: RunRequest): Promise<StartedRun | undefined> {
    for (const [{ id, request, controller }, started] of active) {
      const isSame =
        request.job === job && request.scope?.model === scope?.model && request.asOf === asOf
      if (!isSame || controller.signal.aborted) continue
      if ((await turnOf(context.db, id)) === 'waiting') return started
    }
    return undefined
  }

  return {
    launch: (request, work) => turns(() => launch(request, work)),
    joinOrLaunch: (request, work) =>
      turns(async () => (await findWaiting(request)) ?? launch(request, work)),
    async stop() {
      isStopped = true
      await turns(async () => {
        for (const { controller } of active.keys()) controller.abort(new Halt('interrupted'))
        await Promise.all([...active.values()].map(({ finished }) => finished))
      })
    },
  }
}
