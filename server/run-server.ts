import { once } from 'node:events'
import { publicRoutes } from '../src/http/public-routes.js'
import type { Settings } from '../src/settings/settings.js'
import { listen } from './listen.js'
import { start, type Preparation } from './start.js'
import { stopSignal } from './stop-signal.js'
import { ROOT_PATH, webApp } from './web-app.js'
import { withDuebook } from './with-duebook.js'

/** Returns once a signal has stopped everything. The port comes first, so a clash shows at once. */
export async function runServer(settings: Settings, prepare?: Preparation): Promise<void> {
  const stop = stopSignal()
  const stopped = once(stop, 'abort')
  const listener = await listen(settings)
  // AdminJS takes seconds to import, in which the database can start.
  setTimeout(() => void import('../admin/router.js').catch(() => undefined))
  try {
    await withDuebook(async (context) => {
      // With PORT=0 only the listener knows the port that links must name.
      context.settings.port = Number(new URL(listener.origin).port) || settings.port
      const routes = await publicRoutes({
        ...context,
        db: context.db.limitedTo(settings.querySeconds),
      })
      const started = await start(context, { rootPath: ROOT_PATH, prepare })
      if (!stop.aborted) {
        listener.answerWith(await webApp(context, { admin: started.admin, routes }))
        console.log(`Duebook is ready at ${listener.origin}${ROOT_PATH}`)
      }
      await stopped
      await started.stop(listener.close())
    }, settings)
  } finally {
    await listener.close()
  }
}
