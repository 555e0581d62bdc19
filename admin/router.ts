import compression from 'compression'
import { Router, type Request } from 'express'
import { Refusal } from '../src/base/refusal.js'
import { answerErrors } from '../src/http/errors.js'
import { securityHeaders } from '../src/http/security-headers.js'
import type { SignInView } from '../src/http/sign-in.js'
import { signedInStaff, staffGate } from '../src/http/staff-gate.js'
import { offeredActions } from './adapter/access.js'
import { createDispatcher } from './adapter/dispatch.js'
import { apiRoutes, type AdminSite } from './api.js'
import { assetRoutes } from './shell/assets.js'
import { shellPage, signInPage } from './shell/shell.js'
import { adminState } from './shell/state.js'
import { catalogueRoute, offeredLanguages, speechFor } from './translations/languages.js'

/** The whole admin, to be mounted at `rootPath`. */
export async function adminRouter({
  context,
  runner,
  rootPath: mountedAt,
}: AdminSite): Promise<Router> {
  const rootPath = mountedAt.replace(/\/+$/, '')
  const dispatcher = await createDispatcher(context.catalog, rootPath)
  const { admin } = dispatcher
  const limited = { ...context, db: context.db.limitedTo(context.settings.querySeconds) }
  const offered = offeredLanguages(context.catalog.translations)
  const signIn = (view: SignInView, request: Request): string =>
    signInPage(view, speechFor(offered, request, rootPath))
  return Router()
    .use('/assets', securityHeaders(context.settings), assetRoutes())
    .use(await staffGate(limited, { rootPath, signInPage: signIn }), compression())
    .use('/api', apiRoutes({ context, runner, rootPath }, dispatcher))
    .get('/translations/:name', catalogueRoute(offered))
    .get(['/', '/resources/*rest', '/pages/*rest'], async (request, response) => {
      const viewing = { ...limited, staff: signedInStaff(request) }
      const state = adminState(viewing, rootPath, {
        admin,
        offered: await offeredActions(admin, viewing),
      })
      const page = shellPage(state, speechFor(offered, request, rootPath))
      response.set('Cache-Control', 'no-store').send(page)
    })
    .use(() => {
      throw new Refusal('There is nothing at this address.', { kind: 'missing' })
    })
    .use(answerErrors)
}
