import type { Request, RequestHandler, Response } from 'express'
import { log } from '../base/log.js'

export interface Answered {
  method: string
  route: string
  status: number
  seconds: number
}

/** Names from the code or the schema, and an account's address. Never what a request supplied. */
interface Notes {
  staff?: string
  model?: string
  action?: string
  page?: string
}

const METHODS = new Set(['GET', 'HEAD', 'POST'])
const ROUTINE = /^\/(healthz|metrics)$|\/assets\//
// As nginx has it.
const CLIENT_LEFT = 499

const notes = new WeakMap<object, Notes>()

export function logRequests(
  adminPath: string,
  observe?: (answered: Answered) => void,
): RequestHandler {
  return (request, response, next) => {
    const start = performance.now()
    response.once('close', () => {
      const method = METHODS.has(request.method) ? request.method : 'other'
      const route = partOf(request, adminPath) + routeOf(request)
      const status = statusOf(response)
      const ms = performance.now() - start
      observe?.({ method, route, status, seconds: ms / 1000 })
      const line = { method, route, status, ms: Math.round(ms), ...notes.get(request) }
      log[ROUTINE.test(route) && status < 400 ? 'debug' : 'info'](line, 'Request')
    })
    next()
  }
}

function partOf({ originalUrl }: Request, adminPath: string): string {
  const path = `${originalUrl.split('?')[0]}/`
  const parts = [`${adminPath}/api`, `${adminPath}/assets`, adminPath]
  return parts.find((part) => path.startsWith(`${part}/`)) ?? ''
}

/** The pattern that matched. The address itself may hold a token, a search or a record's key. */
export function routeOf(request: Request): string {
  return String((request.route as { path?: unknown } | undefined)?.path ?? '/*')
}

/** An answer that broke off has sent a status that it did not live up to. */
function statusOf(response: Response): number {
  if (response.errored) return 500
  return response.headersSent && response.writableFinished ? response.statusCode : CLIENT_LEFT
}

export function noteForLog(request: object, added: Notes): void {
  notes.set(request, { ...notes.get(request), ...added })
}
