// Each resource has three features: Duebook's actions, the developer's options, and the safeguards.
import type AdminJS from 'adminjs'
import {
  buildFeature,
  type ActionContext,
  type ActionRequest,
  type ActionResponse,
  type FeatureType,
} from 'adminjs'
import type { Response } from 'express'
import type { Model } from '../../src/schema/catalog/model.js'
import type { Input } from '../../src/values/parse-changes.js'
import type { Passed } from '../../src/writing/gate.js'
import { actionsOf } from '../actions/index.js'
import type { ActionCall, AdminAction } from '../answers/action.js'
import { actionIn, hooksIn, type ActionOptions } from '../options/rules.js'
import type { ActionAnswer } from '../protocol/protocol.js'
import { inputOf } from '../requests/payload.js'
import { isOnAll } from '../requests/query.js'
import { contextOf, requireAccess, type Asker } from './access.js'
import { finished, offerButtons, openToHooks } from './answer.js'
import { currentCaller } from './caller.js'
import { afterHooks, forHooks, queryAfterHooks, theirs } from './hooks.js'
import { perform } from './perform.js'
import { idPropertyOf } from './property.js'
import { rootOf } from './record.js'
import type { Resource } from './resource.js'

type Handler = (
  request: ActionRequest,
  response: Response,
  context: ActionContext,
) => Promise<ActionResponse>

/** Ends AdminJS's part in a request whose action has sent a file. */
export class Answered extends Error {}

const READS_ON_GET = ['list', 'search', 'show', 'new', 'edit']
const TAKES_LIST_FILTERS = ['export', 'neighbours', 'previewAssignment', 'listSums', 'listDays']

export function featuresOf(model: Model): FeatureType[] {
  const actions = actionsOf(model)
  const duebook = actions.map((action) => [action.name, { handler: handlerOf(action) }])
  return [
    buildFeature({ actions: Object.fromEntries(duebook) }),
    buildFeature(model.adminjs),
    (admin, merged) => {
      const safe = actions.map((action) => [
        action.name,
        safeguarded(admin, action, actionIn(merged, action.name)),
      ])
      // AdminJS refuses an id of the type number that is 0 or less.
      const id = idPropertyOf(model)
      const properties = {
        ...merged.properties,
        [id]: { ...merged.properties?.[id], type: 'string' as const },
      }
      return { ...merged, properties, actions: Object.fromEntries(safe) }
    },
  ]
}

function callOf(): ActionCall {
  const { call } = currentCaller()
  if (!call) throw new Error('An action was invoked outside its own request')
  return call
}

function handlerOf(action: AdminAction): Handler {
  return (_request, _response, { _admin }) => perform(action, callOf(), _admin.options.rootPath)
}

function safeguarded(admin: AdminJS, action: AdminAction, merged: ActionOptions): object {
  // AdminJS would run both handlers. The developer's replaces ours.
  const [own, ...others] = hooksIn(merged.handler) as [Handler, ...Handler[]]
  const [befores, afters] = [hooksIn(merged.before), hooksIn(merged.after)]
  const askerOf = ({ model, context }: ActionCall): Asker => ({
    admin,
    model,
    staff: context.staff,
  })
  // A GET of an action that changes things gives its preview, which is ours alone.
  const readsOnGet =
    Boolean(merged.component) ||
    READS_ON_GET.includes(action.name) ||
    (action.role === 'viewer' && !action.view) ||
    action.view?.download
  const runsTheirs = (call: ActionCall): boolean => call.isPost || Boolean(readsOnGet)

  async function before(given: ActionRequest, context: ActionContext): Promise<ActionRequest> {
    const call = callOf()
    if (!call.model.adminjs) return given
    const asker = askerOf(call)
    return theirs(asker, async () => {
      const none = call.place === 'resource' ? undefined : 'anyRecord'
      for (const record of context.records ?? [context.record])
        await requireAccess(asker, action.name, record ?? none)
      const isForm = action.name === 'new' || action.name === 'edit'
      const payload = isForm ? forHooks(call.model, given.payload) : given.payload
      const sent = structuredClone(payload ?? {})
      let request = await withListHooks(asker, action, call, { ...given, payload })
      for (const hook of runsTheirs(call) ? befores : [])
        request = (await hook(request, context)) ?? request
      Object.assign(call, queryAfterHooks(call, request.query))
      call.input = inputOf(request.payload)
      if (isForm) Object.assign(call, inputAfter(call, sent, request))
      return request
    })
  }

  const handler: Handler = async (request, response, context) => {
    const call = callOf()
    if (others.length === 0 || !runsTheirs(call)) {
      const answer = await own(request, response, context)
      if (afters.length > 0) openToHooks(answer as ActionAnswer, context)
      return answer
    }
    let answer: ActionResponse = {}
    for (const other of others)
      answer = await theirs(askerOf(call), () => other(request, response, context))
    return answer
  }

  async function after(
    given: ActionResponse,
    request: ActionRequest,
    context: ActionContext,
  ): Promise<ActionResponse> {
    const call = callOf()
    const asker = askerOf(call)
    // Plugins remove a record's files after a delete, without looking whether it happened.
    const isUndeleted = /^(bulkD|d)elete$/.test(action.name) && given?.notice?.type === 'error'
    const hooks = runsTheirs(call) && !isUndeleted ? afters : []
    let answer = given
    for (const hook of hooks)
      answer = (await theirs(asker, () => hook(answer, request, context))) ?? answer
    if (call.response.headersSent || call.response.listenerCount('unpipe') > 0) throw new Answered()
    if (!call.model.adminjs?.actions) return answer
    if (others.length + afters.length > 0) answer = await finished(asker, call, answer)
    await theirs(asker, () =>
      offerButtons(asker, context.resource as Resource, answer as ActionAnswer),
    )
    return answer
  }

  return {
    ...merged,
    name: action.name,
    actionType: action.places,
    isAccessible: true,
    isVisible: true,
    before,
    handler,
    after,
  }
}

/** Hooks that narrow a list narrow all else that takes its filters. */
async function withListHooks(
  asker: Asker,
  action: AdminAction,
  call: ActionCall,
  given: ActionRequest,
): Promise<ActionRequest> {
  const isOnList =
    call.place === 'bulk' ? isOnAll(call.query) : TAKES_LIST_FILTERS.includes(action.name)
  if (!isOnList || action.isDevelopers) return given
  await requireAccess(asker, 'list')
  let request: ActionRequest = { ...given, method: 'get' }
  for (const hook of hooksIn(asker.model.adminjs?.actions?.list?.before)) {
    request = (await hook(request, contextOf(asker, 'list'))) ?? request
  }
  return { ...given, query: request.query }
}

/** Puts back what the hooks were not handed, and the empty boxes of which AdminJS has made `false`. */
function inputAfter({ model }: ActionCall, sent: Input, { payload = {} }: ActionRequest): Passed {
  const roots = new Set(Object.keys(payload).map(rootOf))
  const originals = Object.fromEntries(
    Object.entries(currentCaller().body ?? {}).filter(([key, value]) =>
      Object.hasOwn(sent, key)
        ? value === '' && payload[key] === sent[key]
        : !roots.has(rootOf(key)),
    ),
  )
  return afterHooks(model, { ...sent, ...originals }, { ...payload, ...originals })
}
