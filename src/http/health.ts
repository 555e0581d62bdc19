import { setTimeout as pause } from 'node:timers/promises'
import { Router } from 'express'
import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'

const PATIENCE_MS = 3000

/** Answers `GET /healthz`. */
export function healthRoute({ db }: Context): Router {
  return Router().get('/healthz', async (_request, response) => {
    const answers = await Promise.race([
      db.query(sql`SELECT 1`).then(Boolean, () => false),
      pause(PATIENCE_MS, false, { ref: false }),
    ])
    response.status(answers ? 200 : 503).set('Cache-Control', 'no-store')
    response.json({ status: answers ? 'ok' : 'The database does not answer.' })
  })
}
