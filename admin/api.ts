import { Router, type Request, type RequestHandler } from 'express'
import type { Runner } from '../jobs/scheduler/runner.js'
import { Refusal } from '../src/base/refusal.js'
import { clockAt } from '../src/database/clock.js'
import type { Database } from '../src/database/connection.js'
import { noteForLog } from '../src/http/request-log.js'
import { signedInStaff } from '../src/http/staff-gate.js'
import { permit } from '../src/reading/permit.js'
import { modelNamed } from '../src/schema/catalog/row.js'
import type { Context } from '../src/schema/declarations/context.js'
import { withLockLimit } from '../src/storing/lock-limit.js'
import { parseInstant } from '../src/values/times.js'
import { actionsOf } from './actions/index.js'
import { adminJsApi } from './adapter/adminjs.js'
import type { AdminAction } from './answers/action.js'
import { answerPage } from './pages/index.js'
import type { ActionPlace } from './protocol/protocol.js'
import { inputOf } from './requests/payload.js'
import { isOnAll, queryOf, type Query } from './requests/query.js'

export interface AdminSite {
  context: Context & { db: Database }
  runner: Runner
  rootPath: string
}

const ROUTES: [ActionPlace, string][] = [
  ['resource', '/resources/:resourceId/actions/:action{/:query}'],
  ['resource', '/resources/:resourceId/search/:query'],
  ['record', '/resources/:resourceId/records/:recordId/:action'],
  ['bulk', '/resources/:resourceId/bulk/:action'],
]
const MOST_SELECTED = 1000

/** AdminJS's API. A request reaches AdminJS only for an action that exists and that is permitted. */
export function apiRoutes({ context, runner, rootPath }: AdminSite): Router {
  const dispatch = adminJsApi({ catalog: context.catalog, runner, rootPath })
  const reading = { ...context, db: context.db.limitedTo(context.settings.querySeconds) }
  const writing = { ...context, db: withLockLimit(context.db, context.settings.querySeconds) }
  const contextFor = ({ method }: Pick<Request, 'method'>): Context =>
    method === 'POST' ? writing : reading
  const router = Router().use(refuseOtherMethods)
  for (const [place, path] of ROUTES) {
    router.all(path, (request: Request<Record<string, string>>, response, next) => {
      const { resourceId = '', action: name = 'search', query: text } = request.params
      const staff = signedInStaff(request)
      const model = modelNamed(context.catalog, resourceId)
      const action = actionsOf(model).find(
        (known) => known.name === name && known.places.includes(place),
      )
      if (!action)
        throw new Refusal(`${model.name} has no action named "${name}" here.`, { kind: 'missing' })
      noteForLog(request, { model: model.name, action: action.name })
      permit({ staff }, model, 'viewer')
      permit({ staff }, model, action.role)
      const query = queryOf(request.url)
      if (text !== undefined) query.set('q', text)
      if (place === 'bulk') checkSelection(action, query)
      request.params.action = name
      const own = { ...contextFor(request), ...clockFor(context, request, query), staff }
      const caller = {
        email: staff.email,
        context: own,
        query,
        input: inputOf(request.body),
        place,
      }
      return dispatch(caller, request, response, next)
    })
  }
  return router
    .all('/pages/:name', async (request, response) => {
      const own = { ...contextFor(request), staff: signedInStaff(request) }
      const answer = await answerPage(request.params.name, {
        context: own,
        runner,
        request,
        response,
      })
      if (!response.headersSent) response.json(answer)
    })
    .use(() => {
      throw new Refusal('There is nothing at this address.', { kind: 'missing' })
    })
}

const refuseOtherMethods: RequestHandler = ({ method }, response, next) => {
  response.set('Cache-Control', 'no-store')
  if (['GET', 'HEAD', 'POST'].includes(method)) return next()
  const notice = { type: 'error', message: 'Use GET to read and POST to change.' }
  response.status(405).set('Allow', 'GET, POST').json({ notice })
}

function checkSelection({ takesAll }: AdminAction, query: Query): void {
  const ids = query.getAll('recordIds').join().split(',').filter(Boolean)
  if (isOnAll(query)) {
    if (!takesAll) throw new Refusal('This action takes only a selection, in "recordIds".')
    if (ids.length > 0) throw new Refusal('Give either "recordIds" or "all", not both.')
    return
  }
  if (ids.length === 0) throw new Refusal('Select at least one record, in "recordIds".')
  if (ids.length > MOST_SELECTED) throw new Refusal(`Select at most ${MOST_SELECTED} records.`)
}

/** `asOf` moves the clock of what is read, never of what is written. */
function clockFor(
  { timeZone }: Context,
  { method }: Pick<Request, 'method'>,
  query: Query,
): Partial<Context> {
  const asOf = query.get('asOf')?.replace(/(T[\d:.]+) (\d\d:?\d\d)$/, '$1+$2')
  if (!asOf || method === 'POST') return {}
  try {
    return clockAt(timeZone, parseInstant(asOf, timeZone))
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`"asOf" is not valid. ${error.message}`) : error
  }
}
