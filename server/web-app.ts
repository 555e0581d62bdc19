import express, { type Express, type Router } from 'express'
import { Refusal } from '../src/base/refusal.js'
import type { Database } from '../src/database/connection.js'
import { answerErrors } from '../src/http/errors.js'
import { healthRoute } from '../src/http/health.js'
import { logRequests } from '../src/http/request-log.js'
import { securityHeaders } from '../src/http/security-headers.js'
import type { Context } from '../src/schema/declarations/context.js'

export const ROOT_PATH = '/admin'

/** All that `serve` answers. */
export async function webApp(
  context: Context & { db: Database },
  { admin, routes }: { admin: Router; routes: Router },
): Promise<Express> {
  const { metricsToken } = context.settings
  const metrics = metricsToken
    ? (await import('./metrics.js')).createMetrics(context, metricsToken)
    : undefined
  return express()
    .disable('x-powered-by')
    .use(logRequests(ROOT_PATH, metrics?.observe), securityHeaders(context.settings))
    .use(healthRoute(context), metrics?.route ?? [])
    .use(ROOT_PATH, admin)
    .use(routes)
    .get('/', (_request, response) => response.redirect(ROOT_PATH))
    .use(() => {
      throw new Refusal('There is nothing at this address.', { kind: 'missing' })
    })
    .use(answerErrors)
}
