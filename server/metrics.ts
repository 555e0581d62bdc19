import { createHash, timingSafeEqual } from 'node:crypto'
import { Router, type Request } from 'express'
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client'
import { jobHealth } from '../jobs/scheduler/job-health.js'
import { listJobs, type ListedJob } from '../jobs/scheduler/job-list.js'
import type { Database } from '../src/database/connection.js'
import { sql } from '../src/database/sql.js'
import { answerFailure } from '../src/http/errors.js'
import type { Answered } from '../src/http/request-log.js'
import type { Context } from '../src/schema/declarations/context.js'

export interface Metrics {
  /** Answers `GET /metrics`. */
  route: Router
  observe(answered: Answered): void
}

type Reading = [name: keyof typeof GAUGES, value: number | null, labels?: Record<string, string>]

const GAUGES = {
  database_up: 'Whether the database answered this scrape',
  database_waiting_statements: 'Statements of this process that wait for a connection',
  job_last_duration_seconds: 'How long the last run that reached its end took',
  job_seconds_since_success: 'The time since a complete run last succeeded',
  job_paused: 'Whether the job is paused',
  outbox_messages: 'Messages that wait or have failed',
}
const BUCKETS = [0.005, 0.025, 0.1, 0.25, 1, 5, 30]
const SCRAPE_SECONDS = 3

export function createMetrics(context: Context & { db: Database }, token: string): Metrics {
  const own = new Registry()
  collectDefaultMetrics({ register: own })
  const requests = new Histogram({
    name: 'duebook_http_request_duration_seconds',
    help: 'Requests that this process has answered',
    labelNames: ['method', 'route', 'status'],
    buckets: BUCKETS,
    registers: [own],
  })
  const jobs = listJobs(context)
  const brief = { ...context, db: context.db.limitedTo(SCRAPE_SECONDS) }
  const route = Router().get('/metrics', async (request, response) => {
    if (!bears(request, token)) {
      response.set('WWW-Authenticate', 'Bearer')
      const message = 'Send DUEBOOK_METRICS_TOKEN as a bearer token.'
      return answerFailure(request, response, { status: 401, message })
    }
    const waiting: Reading = ['database_waiting_statements', context.db.pool.waitingCount]
    const readings = await readDatabase(brief, jobs).catch((): Reading[] => [['database_up', 0]])
    const all = Registry.merge([own, asGauges([waiting, ...readings])])
    response.set('Content-Type', all.contentType).send(await all.metrics())
  })
  return { route, observe: ({ seconds, ...labels }) => requests.observe(labels, seconds) }
}

/** Digests have one length, so the time taken says nothing about the token. */
function bears(request: Request, token: string): boolean {
  const given = /^Bearer +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1] ?? ''
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
  return timingSafeEqual(digest(given), digest(token))
}

async function readDatabase(context: Context, jobs: ListedJob[]): Promise<Reading[]> {
  const outbox = await context.db.query<{ status: string; count: number }>(sql`
    SELECT wanted AS status,
      (SELECT count(*)::int FROM duebook.outbox WHERE status = wanted AND status <> 'removed')
    FROM unnest(ARRAY['waiting', 'failed']) wanted`)
  return [
    ['database_up', 1],
    ...outbox.map(({ status, count }): Reading => ['outbox_messages', count, { status }]),
    // Prometheus keeps the label `job` for itself.
    ...(await jobHealth(context, jobs)).flatMap(({ name, ...job }): Reading[] => [
      ['job_last_duration_seconds', job.lastSeconds, { name }],
      ['job_seconds_since_success', job.secondsSinceSuccess ?? Infinity, { name }],
      ['job_paused', Number(job.isPaused), { name }],
    ]),
  ]
}

/** Made anew for each scrape, so that no stale figure outlives the database. */
function asGauges(readings: Reading[]): Registry {
  const registry = new Registry()
  for (const [short, value, labels = {}] of readings) {
    if (value === null) continue
    const name = `duebook_${short}`
    const gauge =
      (registry.getSingleMetric(name) as Gauge | undefined) ??
      new Gauge({
        name,
        help: GAUGES[short],
        labelNames: Object.keys(labels),
        registers: [registry],
      })
    gauge.set(labels, value)
  }
  return registry
}
