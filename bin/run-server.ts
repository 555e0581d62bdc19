import { once } from 'node:events'
import type { Express } from 'express'
import { createRunner, type Runner } from '../jobs/runner.js'
import { startScheduler } from '../jobs/scheduler.js'
import type { Context } from '../src/context.js'
import type { Database } from '../src/database/connection.js'
import { warnOfUnmetRules } from '../src/rules/unmet.js'
import type { Settings } from '../src/settings.js'
import { ensureFirstAdmin } from '../src/staff/first-admin.js'
import { listen } from './listen.js'
import { stopSignal } from './stop-signal.js'
import { withDuebook } from './with-duebook.js'

/** Runs before the scheduler starts. */
export type Preparation = (context: Context & { db: Database }, runner: Runner) => Promise<void>

const ROOT_PATH = '/admin'

/** Returns once a signal has stopped everything. The port comes first, so a clash shows at once. */
export async function runServer(settings: Settings, prepare?: Preparation): Promise<void> {
  const stop = stopSignal()
  const stopped = once(stop, 'abort')
  const listener = await listen(settings)
  try {
    await withDuebook(async (context) => {
      await warnOfUnmetRules(context)
      await ensureFirstAdmin(context)
      const runner = createRunner(context)
      await prepare?.(context, runner)
      const app = await createApp(context, runner)
      if (stop.aborted) return
      const scheduler = settings.jobsAreOn ? startScheduler(runner, context) : undefined
      listener.answerWith(app)
      console.log(`Duebook is ready at ${listener.origin}${ROOT_PATH}`)
      await stopped
      await Promise.all([listener.close(), scheduler?.stop()])
      await runner.stop()
    }, settings)
  } finally {
    await listener.close()
  }
}

async function createApp(context: Context & { db: Database }, runner: Runner): Promise<Express> {
  const { default: express } = await import('express')
  const { adminRouter } = await import('../admin/router.js')
  const { answerErrors } = await import('../src/http/errors.js')
  const { healthRoute } = await import('../src/http/health.js')
  return express()
    .disable('x-powered-by')
    .use(healthRoute(context))
    .get('/', (_request, response) => response.redirect(ROOT_PATH))
    .use(ROOT_PATH, await adminRouter({ context, runner, rootPath: ROOT_PATH }))
    .use(answerErrors)
}
