import { STATUS_CODES } from 'node:http'
import type { NextFunction, Request, Response } from 'express'
import { log } from '../base/log.js'
import { Refusal } from '../base/refusal.js'
import { TooManyAttempts } from '../staff/throttle.js'
import { html } from './html.js'
import { routeOf } from './request-log.js'

export interface Failure {
  status: number
  message: string
  fields?: Record<string, string>
  retrySeconds?: number
}

const REFUSAL_STATUS = { invalid: 400, forbidden: 403, missing: 404 }
const CANCELLED = '57014'
const TOO_SLOW =
  'This took too long, and was stopped. Narrow the search or the filters, or try again later.'
const NETWORK_CODES = /^E(CONN(REFUSED|RESET|ABORTED)|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|\w+UNREACH)$/
const POSTGRES_CODES = /^(0800\d|57P0[1-5]|53300)$/
const PRISMA_CODES = /^(P100[128]|P1017|P2024|P2037|DatabaseNotReachable|ConnectionClosed)$/
// The driver and the pool give these no code.
const DRIVER_MESSAGES =
  /^(Connection terminated|timeout exceeded when trying to connect|Client (has encountered a connection error|was closed) and is not queryable|Query read timeout|No connection became free|Cannot use a pool after calling end)/

export function answerErrors(
  error: unknown,
  request: Request,
  response: Response,
  _next: NextFunction,
): void {
  const failure = failureOf(error)
  const where = { method: request.method, route: routeOf(request) }
  if (failure.status === 503) log.warn(where, 'The database is away')
  if (failure.status === 500) log.error({ ...where, err: error }, 'A request failed')
  if (response.headersSent) response.destroy(new Error(failure.message))
  else answerFailure(request, response, failure)
}

export function failureOf(error: unknown): Failure {
  if (error instanceof TooManyAttempts) {
    return { status: 429, message: error.message, retrySeconds: error.seconds }
  }
  if (error instanceof Refusal) {
    return { status: REFUSAL_STATUS[error.kind], message: error.message, fields: error.fields }
  }
  const { status, type, limit, code } = propertiesOf(error)
  if (code === CANCELLED) return { status: 422, message: TOO_SLOW }
  if (error instanceof URIError) return { status: 400, message: 'The address is malformed.' }
  if (typeof status === 'number' && status >= 400 && status < 500) {
    return { status, message: requestFault(type, limit) ?? `${STATUS_CODES[status]}.` }
  }
  if (isDatabaseAway(error)) {
    const message = 'The database cannot be reached just now. Please try again in a moment.'
    return { status: 503, message, retrySeconds: 5 }
  }
  return { status: 500, message: 'Something went wrong on the server. Its log has the cause.' }
}

function propertiesOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {}
}

function requestFault(type: unknown, limit: unknown): string | undefined {
  if (type === 'entity.parse.failed') return 'The body is not valid JSON.'
  if (type === 'parameters.too.many') return 'The form has too many fields.'
  if (type === 'charset.unsupported') return 'The body must be in UTF-8.'
  if (type !== 'entity.too.large' || typeof limit !== 'number') return undefined
  const size = limit < 2 ** 20 ? `${limit / 2 ** 10} KB` : `${limit / 2 ** 20} MB`
  return `The request is larger than the limit of ${size}.`
}

/** Looks through the wrappers that Node, Prisma and its driver adapter put around the cause. */
export function isDatabaseAway(error: unknown, depth = 0): boolean {
  if (!error || depth > 5) return false
  const { code, originalCode, kind, message, cause, meta, driverAdapterError, errors } =
    propertiesOf(error)
  const isAwayCode = (value: unknown): boolean =>
    typeof value === 'string' &&
    [NETWORK_CODES, POSTGRES_CODES, PRISMA_CODES].some((codes) => codes.test(value))
  if ([code, originalCode, kind].some(isAwayCode)) return true
  if (typeof message === 'string' && DRIVER_MESSAGES.test(message)) return true
  const wrapped: unknown[] = [cause, meta, driverAdapterError, errors].flat()
  return wrapped.some((inner) => isDatabaseAway(inner, depth + 1))
}

export function answerFailure(request: Request, response: Response, failure: Failure): void {
  const { status, message, fields = {} } = failure
  setStatus(response, failure).removeHeader('Content-Disposition')
  if (!wantsJson(request)) return void response.type('html').send(plainPage(status, message))
  const errors = Object.entries(fields).map(([name, text]) => [name, { message: text }] as const)
  response.type('json').json({
    notice: { type: 'error', message },
    ...(errors.length > 0 && { record: { errors: Object.fromEntries(errors) } }),
  })
}

export function setStatus(response: Response, { status, retrySeconds }: Failure): Response {
  if (retrySeconds !== undefined) response.set('Retry-After', String(retrySeconds))
  return response.status(status)
}

export function wantsJson(request: Request): boolean {
  if (/\/api(\/|$)/i.test(request.path)) return true
  return Boolean(request.is('json')) || request.accepts('html', 'json') === 'json'
}

function plainPage(status: number, message: string): string {
  return String(html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${STATUS_CODES[status]}</title>
<main style="font: 1rem/1.5 system-ui, sans-serif; max-width: 32rem; margin: 20vh auto; padding: 0 1.5rem">
<h1>${STATUS_CODES[status]}</h1>
<p>${message}</p>
</main>
</html>`)
}
