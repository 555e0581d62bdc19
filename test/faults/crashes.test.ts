import { setTimeout as pause } from 'node:timers/promises'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import type { Database } from '../../src/database/connection.js'
import { migrateAll } from '../../src/opening/open.js'
import { clientOf } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { runDuebook, spawnDuebook, startServer, type Server } from '../support/process.js'
import { firstAdminAt } from '../support/sign-in.js'
import { useSmtp } from '../support/smtp.js'
import {
  addRound,
  booksOf,
  importOf,
  prepareClub,
  rowsOf,
  BOOKS_A_ROUND,
  MAILED_A_ROUND,
  MEMBERS_A_ROUND,
} from './books.js'
import { chanceFor, isLong, seed } from './chance.js'
import { until, useOwnServer } from './own-server.js'
import { filledIn, OWN_ROUTES, publicRoutesOf } from './routes.js'

const FAULTS = ['kill the app', 'kill PostgreSQL', 'cut the connections'] as const
const ROUNDS = Array.from({ length: isLong ? 36 : 4 }, (_, round) => round)
const TABLES = {
  billing: '"Invoice"',
  rollup: '"ReadingStats"',
  mail: 'duebook.outbox',
  import: '"Book"',
}
const TRAPPED = ['billing', 'mail', 'rollup', 'import'] as const
const JOBS = ['billing', 'rollup', 'mail']
const timeout = ROUNDS.length * 60_000

const t = useDatabase({ settings: { registration: 'open' } })
const postgres = useOwnServer()
const smtp = useSmtp()
let clean: Awaited<ReturnType<typeof booksOf>>

const envFor = (db: Database) => ({
  DATABASE_URL: db.url,
  SMTP_URL: smtp.url,
  DUEBOOK_LOG_LEVEL: 'warn',
})
const isIdle = async (db: Database) =>
  (await rowsOf(db, `SELECT FROM duebook.job_runs WHERE status IN ('waiting', 'running')`))
    .length === 0

const invoiceMails = () =>
  smtp.received.map(({ mail }) => mail.subject!).filter((subject) => /^Invoice INV-/.test(subject))

async function serve(db: Database, env = {}) {
  const server = await startServer({ env: { ...envFor(db), ...env } })
  onTestFinished(() => server.stop('SIGKILL').then())
  return server
}

async function club(name: string) {
  const db = await postgres.createDatabase(name)
  await migrateAll(db, true)
  await prepareClub(db)
  return db
}

/** Holds each transaction open a while, so that a fault often falls inside one. */
async function slowDown(db: Database) {
  await db.pool.query(`CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN IF EXISTS (SELECT FROM written) THEN PERFORM pg_sleep(0.2), pg_advisory_xact_lock_shared(7, TG_RELID::int); END IF; RETURN NULL; END'`)
  for (const [work, table] of Object.entries(TABLES)) {
    const event = ['billing', 'import'].includes(work) ? 'INSERT' : 'UPDATE'
    await db.pool.query(`CREATE TRIGGER linger AFTER ${event} ON ${table}
      REFERENCING NEW TABLE AS written EXECUTE FUNCTION linger()`)
  }
}

/** Stops the writers of a table inside their transaction, so that a fault is sure to meet one. */
async function trap(db: Database, table: string) {
  const holder = await db.pool.connect()
  await holder.query(`SELECT pg_advisory_lock(7, '${table}'::regclass::int)`)
  const waiting = `SELECT FROM pg_locks WHERE locktype = 'advisory' AND classid = 7 AND NOT granted`
  return {
    sprung: () => until(async () => (await rowsOf(db, waiting)).length > 0),
    release: () => holder.release(true),
  }
}

beforeAll(async () => {
  const db = await club('clean')
  for (const round of ROUNDS) await addRound(db, round)
  const commands = [
    await importOf(postgres.folder, ROUNDS),
    ...JOBS.map((job) => ['job', 'run', job]),
  ]
  for (const args of commands) {
    const { code, stdout, stderr } = await runDuebook(args, { env: envFor(db) })
    expect(code, stdout + stderr).toBe(0)
  }
  clean = await booksOf(db)
  const count = ROUNDS.length * MEMBERS_A_ROUND * 3
  expect(clean.numbers).toEqual(
    Array.from({ length: count }, (_, n) => `INV-${String(n + 1).padStart(7, '0')}`),
  )
  expect(clean.books).toHaveLength(ROUNDS.length * BOOKS_A_ROUND + 1)
  expect(clean.totals.filter((row) => row.endsWith(' 0'))).toEqual([])
  expect(clean.outbox.filter((row) => row.endsWith(' sent'))).toHaveLength(
    ROUNDS.length * MAILED_A_ROUND * 3,
  )
}, timeout)

describe(`with FAULT_SEED=${seed}`, { timeout }, () => {
  test('after kills and cuts the books equal those of one clean run', async () => {
    const chance = chanceFor('crashes')
    const db = await club('faulty')
    await slowDown(db)
    const env = { DUEBOOK_JOBS: 'off' }
    let server = await serve(db, env)
    const { email, cookie } = await firstAdminAt(`${server.url}/admin`)
    const staff = () => clientOf(`${server.url}/admin`, email, cookie)
    const run = (job: string) =>
      until(async () => (await staff().post('/pages/jobs', { command: 'run', job })).status === 200)
    const isWriting = (table: string) => async () =>
      (
        await rowsOf(
          db,
          `SELECT FROM pg_locks WHERE relation = '${table}'::regclass AND mode = 'RowExclusiveLock'`,
        )
      ).length > 0

    for (const round of ROUNDS) {
      await addRound(db, round)
      const target = TRAPPED[round]
      const held = target && (await trap(db, TABLES[target]))
      const importing = spawnDuebook(await importOf(postgres.folder, ROUNDS.slice(0, round + 1)), {
        env: envFor(db),
      })
      onTestFinished(() => importing.stop('SIGKILL').then())
      await until(isWriting(TABLES.import))
      await Promise.all(JOBS.map(run))
      await held?.sprung()
      await pause(chance.below(round % 2 === 0 ? 200 : 900))
      const fault = FAULTS[round % FAULTS.length]
      if (fault === 'kill the app') {
        await Promise.all([server.stop('SIGKILL'), importing.stop('SIGKILL')])
        server = await serve(db, env)
      } else if (fault === 'kill PostgreSQL') await postgres.kill().then(postgres.start)
      else await cutConnections(db)
      held?.release()
      expect((await importing.ended).stderr).not.toMatch(/Unhandled|node:events/)
      await until(
        async () => (await staff().get('/pages/jobs')).status === 200 && (await isIdle(db)),
      )
      // Mail is there to be sent in the next round only if billing gets through.
      if (round % 2 === 0) await run('billing').then(() => until(() => isIdle(db)))
      expect(server.child.exitCode, server.output.stderr).toBeNull()
    }

    const struck = await rowsOf(
      db,
      `SELECT DISTINCT job FROM duebook.job_runs WHERE status = 'interrupted'`,
    )
    expect(struck.sort()).toEqual(['billing', 'import:Book', 'mail', 'rollup'])
    expect(
      await rowsOf(db, `SELECT job, errors::text FROM duebook.job_runs WHERE status = 'failed'`),
    ).toEqual([])
    await db.pool.query('DROP FUNCTION linger CASCADE')
    expect(
      (await runDuebook(await importOf(postgres.folder, ROUNDS), { env: envFor(db) })).code,
    ).toBe(0)
    for (const job of JOBS) await run(job).then(() => until(() => isIdle(db)))
    expect(await booksOf(db)).toEqual(clean)
    // Each fault may repeat the one message that was on its way.
    expect(new Set(invoiceMails()).size).toBe(clean.outbox.length)
    expect(invoiceMails().length).toBeLessThanOrEqual(clean.outbox.length + ROUNDS.length)
    expect(server.output.stderr).not.toContain('A request failed')
  })

  test('three processes start together on an unmigrated database, and bill once', async () => {
    const chance = chanceFor('three')
    const db = await postgres.createDatabase('shared')
    const servers = await Promise.all([1, 2, 3].map(() => serve(db)))
    const { email, cookie } = await firstAdminAt(`${servers[0]!.url}/admin`)
    const click = async ({ url }: Server, path: string, body?: object) => {
      await pause(chance.below(100))
      const { status, notice } = await clientOf(`${url}/admin`, email, cookie).post(path, body)
      expect(status === 200 && notice.type !== 'error', notice.message).toBe(true)
    }
    const clickAll = (path: string, body?: object) =>
      Promise.all(servers.map((one) => click(one, path, body)))
    await db.pool.query(`INSERT INTO duebook.paused_jobs VALUES ('reminders')`)
    await prepareClub(db)
    for (const round of ROUNDS) {
      await addRound(db, round)
      await clickAll('Membership/actions/runBillingNow')
    }
    for (const job of ['rollup', 'mail']) {
      await until(() => isIdle(db))
      await clickAll('/pages/jobs', { command: 'run', job })
    }
    await until(() => isIdle(db))
    expect(await booksOf(db)).toEqual({ ...clean, books: ['Atlas 5000'] })
    expect(invoiceMails()).toHaveLength(clean.outbox.length)
    expect(await rowsOf(db, 'SELECT role FROM duebook.staff')).toEqual(['admin'])
    expect(await rowsOf(db, 'SELECT DISTINCT status FROM duebook.job_runs')).toEqual(['succeeded'])
    const ends = await Promise.all(servers.map((server) => server.stop()))
    expect(ends.map(({ code, stderr }) => [code, stderr])).toEqual(Array(3).fill([0, '']))
  })

  test('while PostgreSQL is away every route answers 503, and then the app recovers', async () => {
    const db = await club('away')
    const server = await serve(db, { DUEBOOK_REGISTRATION: 'open', DUEBOOK_METRICS_TOKEN: 'token' })
    const staff = await firstAdminAt(`${server.url}/admin`)
    const routes = [...OWN_ROUTES, ...(await publicRoutesOf(t.context))]
    const headers = { cookie: staff.cookie, authorization: 'Bearer token' }
    await postgres.kill()
    const others: string[] = []
    try {
      for (const { method, path } of routes.filter(
        ({ path }) => !/\/(assets|site)\/|\/logout$/.test(path),
      )) {
        const address = server.url + filledIn(path, () => 'Book')
        const { status } = await fetch(address, { method, headers, redirect: 'manual' })
        if (status !== 503) others.push(`${method} ${path}: ${status}`)
      }
      const metrics = await fetch(`${server.url}/metrics`, { headers })
      expect(await metrics.text()).toContain('duebook_database_up 0')
    } finally {
      await postgres.start()
    }
    expect(others).toEqual([])
    await addRound(db, 0)
    await db.pool.query(`DELETE FROM duebook.job_runs WHERE job = 'billing'`)
    await until(
      async () =>
        (await staff.list('Invoice', { count: 'exact' })).meta.total === MEMBERS_A_ROUND * 3,
    )
  })
})

function cutConnections(db: Database) {
  return rowsOf(
    db,
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid() AND backend_type = 'client backend'`,
  )
}
