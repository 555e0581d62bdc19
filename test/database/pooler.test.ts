import { join } from 'node:path'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { createRunner } from '../../jobs/scheduler/runner.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { raw, sql } from '../../src/database/sql.js'
import { openDuebook } from '../../src/opening/open.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { createDatabase, useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { hasPooler, startPooler } from '../support/pooler.js'
import { runDuebook } from '../support/process.js'

describe.runIf(hasPooler)('through PgBouncer in transaction mode', () => {
  const t = useDatabase({ migrations: 'none' })
  const folder = useFolder()
  let pooler
  beforeAll(async () => {
    const name = new URL(t.url).pathname.slice(1)
    await t.rows(`ALTER DATABASE ${name} SET DateStyle = 'German';
      ALTER DATABASE ${name} SET IntervalStyle = 'iso_8601';
      ALTER DATABASE ${name} SET default_transaction_isolation = 'serializable'`)
    pooler = await startPooler(t.url)
  })
  afterAll(() => pooler.stop())

  async function open(env = {}, config = {}) {
    const settings = readSettings({ DATABASE_URL: pooler.url, ...env })
    const options = { settings, schemaPath: shippedSchemaPath, migrateSchema: true, config }
    const opened = await openDuebook(options)
    onTestFinished(opened.close)
    return opened.context
  }

  /** What each of the pooler's sessions has been left with. */
  async function leftBehind() {
    const clients = Array.from({ length: 6 }, () => new pg.Client(pooler.url))
    await Promise.all(clients.map((each) => each.connect().then(() => each.query('BEGIN'))))
    const found = await Promise.all(
      clients.map((each) =>
        each.query(`SELECT name FROM pg_settings WHERE source = 'session' AND name !~ '^transaction_'
          UNION ALL SELECT 'a lock' FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()`),
      ),
    )
    await Promise.all(clients.map((each) => each.end()))
    return found.flatMap(({ rows }) => rows)
  }

  test('every statement has Duebook’s settings, and none stays behind', async () => {
    const { db } = await open()
    const ask = sql`SELECT date '2024-02-29' AS day, interval '1 day'::text AS span,
      current_setting('transaction_isolation') AS isolation, current_setting('statement_timeout') AS limit`
    const expected = { day: '2024-02-29', span: '1 day', isolation: 'read committed' }
    const asked = Array.from({ length: 12 }, async () => {
      expect(await db.limitedTo(7).query(ask)).toEqual([{ ...expected, limit: '7s' }])
      expect(await db.transaction((tx) => tx.query(ask))).toEqual([{ ...expected, limit: '0' }])
    })
    await Promise.all(asked)
    await db.execute(raw('VACUUM "Plan"'))
    expect(await leftBehind()).toEqual([])
  })

  test.each([
    ['with DIRECT_URL', () => t.url, []],
    ['without DIRECT_URL', () => '', [expect.stringContaining('DIRECT_URL is not set')]],
    [
      'with a DIRECT_URL of another database',
      () => t.url.replace(/test_\w+/, 'postgres'),
      [expect.stringContaining('DIRECT_URL names another database')],
    ],
  ])('a running job is known to be alive %s', async (_, direct, notices) => {
    let seen
    const run = async () => void (seen = (await runner.status())[0].lastRun.status)
    const jobs = [{ name: 'look', schedule: '0 0 * * *', run }]
    const context = await open({ DIRECT_URL: direct() }, { jobs })
    const runner = createRunner(context)
    const started = await runner.start('look', { startedBy: 'test' })
    expect((await started.finished).status).toBe('succeeded')
    expect(seen).toBe('running')
    expect(context.catalog.notices).toEqual(notices)
    expect(await leftBehind()).toEqual([])
  })

  test('billing, a backup and its restore work', async () => {
    await t.rows(`INSERT INTO "User" (username, email) VALUES ('one', 'one@example.org');
      INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Plan', 7, 'EUR', 'DAY');
      INSERT INTO "Membership" ("userId", "planId", "startsOn", "endsOn") VALUES (1, 1, '2024-01-01', '2024-01-04')`)
    const file = join(folder, 'backup')
    const env = { DATABASE_URL: pooler.url, DIRECT_URL: t.url }
    expect(await runDuebook(['job', 'run', 'billing'], { env })).toMatchObject({ code: 0 })
    expect(await runDuebook(['backup', file], { env })).toMatchObject({ code: 0 })
    const copy = await createDatabase({ migrations: 'none' })
    onTestFinished(copy.drop)
    const DATABASE_URL = pooler.url.replace(/\/test_\w+/, new URL(copy.url).pathname)
    expect(await runDuebook(['restore', file], { env: { DATABASE_URL } })).toMatchObject({
      code: 0,
    })
    expect(await copy.db.query(sql`SELECT sum(total)::int FROM "Invoice"`)).toEqual([{ sum: 21 }])
    expect(await leftBehind()).toEqual([])
  })
})
