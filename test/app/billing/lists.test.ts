// Large lists take short cuts, which must give what a look at each row does.
import { beforeAll, expect, test } from 'vitest'
import { collect } from '../../../src/app/billing/debits/collect.js'
import { listRecords } from '../../../src/reading/lists/list.js'
import { selectRecords } from '../../../src/reading/read.js'
import { sql } from '../../../src/index.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'
import { CREDITOR, IBANS } from './debits/collecting.js'

const t = useDatabase()
const club = clubOn(t)

beforeAll(async () => {
  await t.setClock('2024-03-10T12:00Z')
  await t.rows(`
    INSERT INTO "Plan" (name, price, currency, interval, "trialDays")
    VALUES ('Desk', 30, 'EUR', 'MONTH', 0), ('Bench', 10, 'EUR', 'MONTH', 20);
    INSERT INTO "User" (username, email, "fullName")
    SELECT 'm' || n, CASE WHEN n % 7 > 0 THEN n || '@example.org' END, 'Sample Name' FROM generate_series(1, 1200) n;
    UPDATE "User" SET "fullName" = (ARRAY['Zoë Quax', '山田 AB商事', 'Weiß & Co'])[id / 100] WHERE id IN (100, 200, 300);
    INSERT INTO "Membership" ("userId", "planId", "startsOn", "endsOn")
    SELECT id, n, day, CASE WHEN (id + n) % 5 = 0 THEN day + 25 END
    FROM "User", generate_series(1, id % 3) n, LATERAL (SELECT date '2024-01-15' + (id * n) % 70 AS day) d ORDER BY id, n;
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (200, 1, '2024-01-01'), (300, 1, '2024-03-01')`)
  await club.bill('2024-02-20')
  await club.bill('2024-03-10')
  await t.rows(`
    INSERT INTO "Payment" ("userId", amount, currency, "paidOn")
    SELECT id, 5 + id % 40, 'EUR', '2024-03-10' FROM "User" WHERE id % 4 = 0;
    INSERT INTO "Invoice" (number, "membershipId", "periodStart", "periodEnd", net)
    VALUES ('J9/x#7', 1, '2023-01-01', '2023-02-01', 5);
    UPDATE "User" SET "fullName" = 'Sample Name';
    SELECT billing_merge(100, 3);
    ${CREDITOR};
    INSERT INTO "Mandate" ("userId", iban, reference, "signedOn", "createdAt")
    SELECT id, '${IBANS[0]}', 'M-' || id, '2024-01-01', '2024-01-01' FROM "User" WHERE id % 9 = 1`)
  await collect(t.context, { collectOn: '2024-03-20' })
  await t.rows('ANALYZE')
})

const modelOf = (name: string) => t.context.catalog.models.get(name)!
const everyRow = (name: string) =>
  selectRecords(t.context, modelOf(name), { where: () => sql`TRUE` })
const page = async (name: string, request: object) => {
  const asked = { page: 1, perPage: 300, sortBy: 'id', direction: 'asc', ...request } as const
  return (await listRecords(t.context, modelOf(name), asked)).records.map(({ id }) => Number(id))
}

test.each([
  ['User', 'membershipStatus'],
  ['User', 'currentPlan'],
  ['User', 'hasPaidUntil'],
  ['Invoice', 'isPartPaid'],
  ['Invoice', 'isBeingCollected'],
  ['Invoice', 'nextReminderOn'],
])('%s sorts and filters by %s', async (name, field) => {
  const rows = (await everyRow(name)).map(({ id, values }) => ({
    id: Number(id),
    text: String(values[field] ?? '~'),
  }))
  expect(rows.length).toBeGreaterThan(1000)
  rows.sort((a, b) => Number(a.text > b.text) - Number(a.text < b.text) || a.id - b.id)
  const ids = rows.map(({ id }) => id)
  expect(await page(name, { sortBy: field })).toEqual(ids.slice(0, 300))
  expect(await page(name, { sortBy: field, direction: 'desc' })).toEqual(
    ids.toReversed().slice(0, 300),
  )
  const values = [...new Set(rows.map(({ text }) => text))].filter((text) => text !== '~')
  expect(values.length).toBeGreaterThan(1)
  for (const value of values.slice(0, 8)) {
    const having = rows.filter(({ text }) => text === value).map(({ id }) => id)
    expect(await page(name, { filters: { [`${field}~~is`]: value } }), value).toEqual(
      having.slice(0, 300),
    )
  }
})

test.each([
  ['q', `"memberName" = 'Zoë Quax'`],
  ['quax', `"memberName" = 'Zoë Quax'`],
  ['OE', `"memberName" = 'Zoë Quax'`],
  ['ab', `"memberName" LIKE '山田%'`],
  ['田', `"memberName" LIKE '山田%'`],
  ['ss', `"memberName" LIKE 'Weiß%'`],
  ['j9', `number LIKE 'J9%'`],
  ['#7', `number LIKE 'J9%'`],
  ['-0', `number LIKE 'INV%'`],
])('the word %s finds invoices by a former name, or by any number', async (q, condition) => {
  const ids = await club.column(`SELECT id FROM "Invoice" WHERE ${condition} ORDER BY id LIMIT 300`)
  expect(ids).not.toEqual([])
  expect(await page('Invoice', { q })).toEqual(ids)
  const field = condition.startsWith('number') ? 'number' : 'memberName'
  expect(await page('Invoice', { filters: { [field]: q } })).toEqual(ids)
  const others = await club.column(
    `SELECT id FROM "Invoice" WHERE NOT ${condition} ORDER BY id LIMIT 300`,
  )
  expect(await page('Invoice', { filters: { [`${field}~~not`]: q } })).toEqual(others)
})

test('digits alone find the numbers that end in them', async () => {
  const ids = await club.column(`SELECT i.id FROM "Invoice" i JOIN "User" u ON u.id = "userId"
    WHERE number || ' ' || username LIKE '%58%' OR i.id = 58 ORDER BY 1`)
  expect(await page('Invoice', { q: '58' })).toEqual(ids)
})
