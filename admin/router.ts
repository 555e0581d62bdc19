import compression from 'compression'
import { Router } from 'express'
import { answerErrors } from '../src/http/errors.js'
import { signedInStaff, staffGate } from '../src/http/staff-gate.js'
import { Refusal } from '../src/refusal.js'
import { apiRoutes, type AdminSite } from './api.js'
import { assetRoutes } from './assets.js'
import { shellPage, signInPage } from './shell.js'
import { adminState } from './state.js'

/** The whole admin, to be mounted at `rootPath`. */
export async function adminRouter({
  context,
  runner,
  rootPath: mountedAt,
}: AdminSite): Promise<Router> {
  const rootPath = mountedAt.replace(/\/+$/, '')
  return Router()
    .use('/assets', assetRoutes())
    .use(await staffGate(context, { rootPath, signInPage }), compression())
    .use('/api', apiRoutes({ context, runner, rootPath }))
    .get(['/', '/resources/*rest', '/pages/*rest'], (request, response) => {
      const state = adminState({ ...context, staff: signedInStaff(request) }, rootPath)
      response.set('Cache-Control', 'no-store').send(shellPage(state))
    })
    .use(() => {
      throw new Refusal('There is nothing at this address.', { kind: 'missing' })
    })
    .use(answerErrors)
}
