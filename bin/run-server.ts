import { once } from 'node:events'
import express from 'express'
import { answerErrors } from '../src/http/errors.js'
import { healthRoute } from '../src/http/health.js'
import { publicRoutes } from '../src/http/public-routes.js'
import type { Settings } from '../src/settings.js'
import { listen } from './listen.js'
import { start, type Preparation } from './start.js'
import { stopSignal } from './stop-signal.js'
import { withDuebook } from './with-duebook.js'

const ROOT_PATH = '/admin'

/** Returns once a signal has stopped everything. The port comes first, so a clash shows at once. */
export async function runServer(settings: Settings, prepare?: Preparation): Promise<void> {
  const stop = stopSignal()
  const stopped = once(stop, 'abort')
  const listener = await listen(settings)
  try {
    await withDuebook(async (opened) => {
      // With PORT=0 only the listener knows the port that links must name.
      const port = Number(new URL(listener.origin).port) || settings.port
      const context = { ...opened, settings: { ...settings, port } }
      const routes = await publicRoutes(context)
      const started = await start(context, { rootPath: ROOT_PATH, prepare })
      if (!stop.aborted) {
        listener.answerWith(
          express()
            .disable('x-powered-by')
            .use(healthRoute(context))
            .use(ROOT_PATH, started.admin)
            .use(routes)
            .get('/', (_request, response) => response.redirect(ROOT_PATH))
            .use(answerErrors),
        )
        console.log(`Duebook is ready at ${listener.origin}${ROOT_PATH}`)
      }
      await stopped
      await started.stop(listener.close())
    }, settings)
  } finally {
    await listener.close()
  }
}
