import { expect, onTestFinished, test } from 'vitest'
import { useDatabase } from '../../support/database.js'
import { startServer } from '../../support/process.js'
import { eventually } from './runners.js'

const t = useDatabase()

test('a server bills a due membership with no click, at its start and when a period begins', async () => {
  await t.setClock('2026-03-30T23:50:00Z')
  await t.rows(`
    INSERT INTO "User" (username, email) VALUES ('sample', 'sample@example.org');
    INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Monthly', 19.99, 'EUR', 'MONTH');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, '2026-01-31')`)
  const server = await startServer({ env: { DATABASE_URL: t.url } })
  onTestFinished(async () => void (await server.stop()))
  const periods = async () =>
    (await t.rows('SELECT "periodStart" FROM "Invoice" ORDER BY 1')).map((row) => row.periodStart)

  await eventually(periods).toEqual(['2026-01-31', '2026-02-28'])
  await t.setClock('2026-03-31T00:00:00Z')
  await eventually(periods).toEqual(['2026-01-31', '2026-02-28', '2026-03-31'])
  expect(await t.rows(`SELECT started_by FROM duebook.job_runs WHERE job = 'billing'`)).toEqual([
    { started_by: 'Scheduler' },
    { started_by: 'Scheduler' },
  ])
})
