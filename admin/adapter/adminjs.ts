import { routeHandler } from '@adminjs/express'
import AdminJS, { Router as AdminRouter, type ActionContext, type ActionRequest } from 'adminjs'
import type { Request, RequestHandler, Response } from 'express'
import type { Runner } from '../../jobs/scheduler/runner.js'
import type { Catalog, Model } from '../../src/schema/catalog/model.js'
import { actionsFor, actionsOf } from '../actions/index.js'
import type { AdminAction } from '../answers/action.js'
import type { ActionAnswer, ActionPlace } from '../protocol/protocol.js'
import { isOnAll } from '../requests/query.js'
import { perform } from './perform.js'
import { callerOf, Resource, type Caller, type Found } from './resource.js'

interface Site {
  catalog: Catalog
  runner: Runner
  rootPath: string
}

type Dispatch = (caller: Caller, ...rest: Parameters<RequestHandler>) => unknown

/** Every model as an AdminJS resource, with Duebook's actions in place of the stock ones. */
export function adminJsApi(site: Site): Dispatch {
  const { catalog, rootPath } = site
  const admin = new AdminJS({
    rootPath,
    resources: [...catalog.models.values()].map((model) => ({
      resource: new Resource(catalog, model),
      options: {
        actions: Object.fromEntries(
          actionsOf(model).map((action) => [action.name, toAdminJs(site, model, action)]),
        ),
      },
    })),
  })
  const handlerFor = (place: ActionPlace): RequestHandler => {
    const route = AdminRouter.routes.find(
      ({ action, path }) => action === `${place}Action` && path.startsWith('/api'),
    )
    if (!route) throw new Error(`AdminJS has no route for ${place} actions`)
    return routeHandler({ admin, route })
  }
  const handlers = {
    resource: handlerFor('resource'),
    record: handlerFor('record'),
    bulk: handlerFor('bulk'),
  }
  return (caller, { params, method }, response, next) => {
    const query = { recordIds: caller.query.getAll('recordIds').join() }
    const request = { params, method, query, session: { adminUser: caller } } as unknown as Request
    // An action that sent a file has answered already.
    const send = (answer: unknown): unknown => response.headersSent || response.json(answer)
    // AdminJS's own bulk handler loads the selection, and needs one.
    const place = caller.place === 'bulk' && isOnAll(caller.query) ? 'resource' : caller.place
    return handlers[place](request, { send, real: response } as unknown as Response, next)
  }
}

function toAdminJs({ runner, rootPath }: Site, model: Model, action: AdminAction): object {
  return {
    actionType: action.places,
    handler(
      request: ActionRequest,
      { real: response }: { real: Response },
      given: ActionContext,
    ): Promise<ActionAnswer> {
      const found = (given.records ?? (given.record ? [given.record] : [])) as Found[]
      const records = found.map(({ stored }) => stored)
      const call = {
        ...callerOf(given),
        runner,
        model,
        actions: actionsFor(model, callerOf(given).context.staff),
        isPost: request.method === 'post',
        records,
        response,
      }
      return perform(action, call, rootPath)
    },
  }
}
