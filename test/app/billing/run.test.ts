import { expect, test } from 'vitest'
import { billingJob } from '../../../jobs/billing.js'
import { createRunner } from '../../../jobs/scheduler/runner.js'
import { cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { forecast } from '../../../src/app/billing/index.js'
import { addSampleBilling } from '../../../src/app/billing/sample-data.js'
import { sql } from '../../../src/index.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const club = clubOn(t)

async function joinMany(count: number, startsOn: string) {
  await t.rows(
    `WITH member AS (
      INSERT INTO "User" (username, email) SELECT 'u' || n, n || '@example.org' FROM generate_series(1, $1) n RETURNING id
    ) INSERT INTO "Membership" ("userId", "planId", "startsOn") SELECT id, $2, $3 FROM member`,
    [count, await club.plan(), startsOn],
  )
}

test('the job catches up without drift, mails each invoice, and then has nothing to do', async () => {
  const id = await club.join({ startsOn: '2024-01-31' })
  await t.setClock('2024-04-01T00:00:00Z')
  const runner = createRunner(t.context)
  expect(await runner.preview('billing')).toMatchObject({
    summary: '3 invoices will be issued.',
    table: { rows: [['EUR', 3, { amount: '90.00', currency: 'EUR' }]] },
  })
  const run = async () => (await runner.start('billing', { startedBy: 'Test' })).finished
  expect(await run()).toMatchObject({ status: 'succeeded', counts: { invoices: 3 } })
  expect(await run()).toMatchObject({ status: 'succeeded', summary: 'Nothing was due.' })
  await runner.stop()
  expect(await club.books(id)).toEqual([
    '2024-01-31 2024-02-29 30.00',
    '2024-02-29 2024-03-31 30.00',
    '2024-03-31 2024-04-30 30.00',
  ])
  expect(await club.column('SELECT "nextBillingOn" FROM "Membership"')).toEqual(['2024-04-30'])
  expect(await club.column('SELECT DISTINCT "dueOn" FROM "Invoice"')).toEqual(['2024-04-15'])
  expect(
    await club.column(
      `SELECT payload -> 'invoiceId' FROM duebook.outbox WHERE kind = 'invoice' ORDER BY 1`,
    ),
  ).toEqual([1, 2, 3])
})

test('nothing before nextBillingOn is billed', async () => {
  const whole = await club.join({ startsOn: '2020-01-31', nextBillingOn: '2024-02-29' })
  const part = await club.join({ startsOn: '2020-01-01', nextBillingOn: '2024-02-15' })
  await club.bill('2024-02-29')
  expect(await club.books(whole)).toEqual(['2024-02-29 2024-03-31 30.00'])
  expect(await club.books(part)).toEqual(['2024-02-15 2024-03-01 15.52'])
})

test.each([
  [{ price: 1000, currency: 'JPY', taxPercent: 10 }, '355'],
  [{ price: 10, currency: 'KWD' }, '3.226'],
  [{ price: '99999999999999999.99', currency: 'USD' }, '32258064516129032.25'],
])('ten days of 31 are rounded to the digits of %o', async (plan, total) => {
  const id = await club.join({ startsOn: '2024-01-22', billingDay: 1 }, plan)
  await club.bill('2024-01-22')
  expect(await club.books(id)).toEqual([`2024-01-22 2024-02-01 ${total}`])
})

test('a yearly plan from 29 February returns to it', async () => {
  await club.join({ startsOn: '2024-02-29' }, { interval: 'YEAR' })
  await club.bill('2028-03-01')
  expect(await club.column('SELECT "periodStart" FROM "Invoice" ORDER BY id')).toEqual([
    ...['2024-02-29', '2025-02-28', '2026-02-28', '2027-02-28', '2028-02-29'],
  ])
})

test('several runs at once issue each invoice once, with no gap in the numbers', async () => {
  await joinMany(1500, '2024-01-01')
  const runs = await Promise.all([1, 2, 3, 4].map(() => club.bill('2024-03-01')))
  expect(runs.flatMap(({ problems }) => problems)).toEqual([])
  expect(runs.reduce((sum, { issued }) => sum + issued, 0)).toBe(4500)
  expect(await club.faults()).toEqual([])
})

test('a batch whose connection is cut leaves no gap and is billed by the next run', async () => {
  await joinMany(3, '2024-01-01')
  await t.db.transaction(async (db) => {
    await db.execute(sql`LOCK duebook.outbox`)
    const run = club.bill('2024-01-01').catch((error: Error) => error.message)
    await club.untilSomeoneWaits()
    await db.execute(sql`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
      WHERE datname = current_database() AND wait_event_type = 'Lock'`)
    expect(await run).toMatch(/terminat/)
  })
  expect((await club.bill('2024-01-01')).issued).toBe(3)
  expect(await club.faults()).toEqual([])
})

test('bad memberships are reported and hold up no other', async () => {
  await joinMany(20, '2024-01-01')
  const planId = await club.plan({ price: '9'.repeat(20), taxPercent: 50 })
  await t.rows(`UPDATE "Membership" SET "planId" = ${planId} WHERE id = 7`)
  await t.rows(`SET LOCAL session_replication_role = replica;
    UPDATE "Membership" SET "timeZone" = 'Mars/Olympus' WHERE id = 12`)
  expect((await billingJob.preview!(club.at('2024-01-01'))).summary).toMatch(/^19 invoices/)
  expect(await club.bill('2024-01-01')).toMatchObject({
    issued: 18,
    problems: [
      'The membership of u7 was not billed. The amount is too large.',
      'The membership of u12 was not billed. The time zone "Mars/Olympus" is not known.',
    ],
  })
  expect(await club.faults()).toEqual([])
})

test('a run waits for a cancellation that came first, and bills only the days before it', async () => {
  const id = await club.join({ startsOn: '2024-04-01' })
  const { run } = await t.db.transaction(async (db) => {
    await cancelOn({ ...club.at('2024-04-01'), db }, id, '2024-04-11')
    const started = club.bill('2024-04-01')
    await club.untilSomeoneWaits()
    return { run: started }
  })
  expect((await run).problems).toEqual([])
  expect(await club.books(id)).toEqual(['2024-04-01 2024-04-11 10.00'])
})

test('cancellations that race runs give the books of one order or the other', async () => {
  await joinMany(12, '2024-04-01')
  const ids = Array.from({ length: 12 }, (_, index) => String(index + 1))
  const cancel = (id: string) => cancelOn(club.at('2024-04-01'), id, '2024-04-11')
  await Promise.all([
    ...ids.slice(0, 6).map(cancel),
    club.bill('2024-04-01'),
    club.bill('2024-04-01'),
    ...ids
      .slice(6)
      .map((id, index) => t.rows(`SELECT pg_sleep(${index / 50})`).then(() => cancel(id))),
  ])
  for (const id of ids) {
    expect([
      ['2024-04-01 2024-04-11 10.00'],
      ['2024-04-01 2024-05-01 30.00', '2024-04-11 2024-05-01 -20.00'],
    ]).toContainEqual(await club.books(id))
  }
  expect(await club.faults()).toEqual([])
})

test('the forecast is what billing then issues', async () => {
  await club.join({ startsOn: '2024-01-31', endsOn: '2024-04-10' }, { taxPercent: 19 })
  await club.join(
    { startsOn: '2024-02-03', timeZone: 'Asia/Tokyo' },
    { interval: 'WEEK', currency: 'JPY' },
  )
  await club.bill('2024-02-01')
  const days = await forecast(club.at('2024-02-01'), 90)
  await club.bill('2024-05-01')
  expect(days).toHaveLength(15)
  expect(days.map(({ day, currency, total }) => `${day} ${currency} ${total}`)).toEqual(
    await club.column(`SELECT concat_ws(' ', "periodStart", currency, round(total, billing_digits(currency)))
      FROM "Invoice" WHERE id > 1 ORDER BY "periodStart", currency`),
  )
})

test('the sample books balance, with overdue invoices, credit notes and billing due', async () => {
  for (let count = 0; count < 24; count += 1) await club.member()
  await t.setClock('2025-03-31T09:00:00Z')
  await t.db.transaction((db) => addSampleBilling({ ...t.context, db }))
  expect(await club.faults()).toEqual([])
  expect(
    await t.rows(`SELECT bool_or(balance > 0 AND "dueOn" < '2025-03-31') AS overdue,
      bool_or(total < 0) AS credited, avg((balance = 0)::int) > 0.7 AS "mostlyPaid" FROM "Invoice"`),
  ).toEqual([{ overdue: true, credited: true, mostlyPaid: true }])
  expect((await club.bill('2025-03-31')).issued).toBeGreaterThan(1)
})

test('the running sums start anew when the books are truncated', async () => {
  await joinMany(2, '2024-01-01')
  await club.bill('2024-02-01')
  await club.insert('Payment', { userId: 1, amount: 40, currency: 'EUR', paidOn: '2024-02-02' })
  await t.rows('TRUNCATE "Invoice", "MemberBalance" CASCADE')
  await club.bill('2024-03-01')
  expect(await club.column('SELECT invoices FROM "BooksByMonth"')).toEqual([2])
  expect(await club.column('SELECT sum(invoices)::int FROM "DebtByDay"')).toEqual([2])
})

test('the forecast tells apart memberships that differ only in their anchors', async () => {
  const intervals = [
    ['DAY', 10],
    ['WEEK', 2],
    ['MONTH', 1],
    ['MONTH', 3],
    ['YEAR', 1],
  ]
  for (const [interval, intervalCount] of intervals) await club.plan({ interval, intervalCount })
  await t.rows(
    `INSERT INTO "Membership" ("userId", "planId", "startsOn", "billingDay", "nextBillingOn")
    SELECT $1, id, date '2021-01-29' + make_interval(months => month, days => day), "billingDay", '2024-02-01'
    FROM "Plan", generate_series(0, 14) month, generate_series(0, 2) day, unnest(ARRAY[NULL, 30]) "billingDay"`,
    [await club.member()],
  )
  const days = await forecast(club.at('2024-02-01'), 45)
  await club.bill('2024-03-17')
  expect(days.map(({ day, count, total }) => `${day} ${count} ${total}`)).toEqual(
    await club.column(`SELECT concat_ws(' ', "periodStart", count(*), round(sum(total), 2))
      FROM "Invoice" GROUP BY "periodStart" ORDER BY "periodStart"`),
  )
})
