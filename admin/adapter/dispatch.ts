// Hands a request that has passed the guards to the routes of `@adminjs/express`.
import { buildRoutes } from '@adminjs/express'
import { ResourcesFactory, Router as AdminRouter, type PageHandler } from 'adminjs'
import type AdminJS from 'adminjs'
import { Router, type NextFunction, type Request, type Response } from 'express'
import type { Catalog } from '../../src/schema/catalog/model.js'
import { setGate } from '../../src/writing/gate.js'
import { adminJsOf, applyAdminJsOptions } from '../options/load.js'
import { valuesOf, type Query } from '../requests/query.js'
import { keepFiles } from '../requests/sent-files.js'
import { plainJson } from './answer.js'
import { callers, currentAdminOf, type Caller } from './caller.js'
import { Answered, featuresOf } from './features.js'
import { gateOf } from './gate.js'
import { theirs } from './hooks.js'
import { answerToRefusal } from './perform.js'
import { Database } from './resource.js'

export interface Dispatcher {
  admin: AdminJS
  /** `path` is the request's address as AdminJS has it, below the root path. */
  dispatch(
    caller: Caller,
    target: { path: string; query: Query },
    request: Request,
    response: Response,
    next: NextFunction,
  ): Promise<void>
}

const LONGEST_KEY = 200

export async function createDispatcher(catalog: Catalog, rootPath: string): Promise<Dispatcher> {
  await applyAdminJsOptions(catalog, rootPath)
  const admin = await adminJsOf(catalog, rootPath)
  const resources = new Database(catalog).resources()
  admin.resources = new ResourcesFactory(admin).buildResources({
    databases: [],
    resources: resources.map((resource) => ({
      resource,
      features: featuresOf(resource.described),
    })),
  })
  for (const resource of resources) setGate(resource.described, gateOf(admin, resource))
  for (const page of [admin.options.dashboard, ...Object.values(admin.options.pages ?? {})]) {
    if (page) page.handler = pageHandler(admin, page.handler)
  }
  const router = Router()
  buildRoutes({
    admin,
    router,
    routes: AdminRouter.routes.filter(({ path }) => path.startsWith('/api/')),
  })

  async function dispatch(
    ...[caller, { path, query }, request, response, next]: Parameters<Dispatcher['dispatch']>
  ): Promise<void> {
    const { fields, files } = await keepFiles(caller.body ?? {}, response)
    const own = request as Request & { session?: unknown }
    const { url, route, method, session } = own
    const recordIds = query.has('recordIds') ? { recordIds: query.getAll('recordIds').join() } : {}
    Object.defineProperty(request, 'query', {
      value: { ...valuesOf(query), ...recordIds },
      configurable: true,
    })
    const adminUser = currentAdminOf(caller.context.staff)
    Object.assign(request, { url: path, fields: plainKeys(fields), files, session: { adminUser } })
    if (method === 'HEAD') request.method = 'GET'
    callers.run(caller, () =>
      router(request, response, (error) => end(caller, error, response, next)),
    )
    // The routes have read these by now, and the session may be a host application's.
    Object.assign(request, { url, route, method, session })
  }

  return { admin, dispatch }
}

function end({ call }: Caller, error: unknown, response: Response, next: NextFunction): void {
  if (error instanceof Answered) return
  const answer = call && answerToRefusal(call, error)
  if (answer) response.json(answer)
  else next(error)
}

/** AdminJS looks each key up in a plain object, where `constructor` would be found. */
function plainKeys(fields: object): object {
  const isPlain = (key: string): boolean =>
    key.length <= LONGEST_KEY && !key.split('.').some((part) => part in Object.prototype)
  return Object.fromEntries(Object.entries(fields).filter(([key]) => isPlain(key)))
}

function pageHandler(admin: AdminJS, handler?: PageHandler): PageHandler {
  return async (request, response: Response, context) => {
    const answer: unknown = await theirs({ admin }, () => handler?.(request, response, context))
    if (response.headersSent || response.listenerCount('unpipe') > 0) throw new Answered()
    // AdminJS sends nothing for a value that is not true, and text as a page.
    response.json(plainJson(answer ?? {}))
  }
}
