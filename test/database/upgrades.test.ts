import { expect, onTestFinished, test } from 'vitest'
import {
  migratePrisma,
  prismaLedger,
  shippedMigrations,
} from '../../src/database/migrate-prisma.js'
import { applyMigrations } from '../../src/database/migration-runner.js'
import { createDatabase } from '../support/create-database.js'

/** Fills a database that stands just before a migration, and then brings it up to date. */
async function upgraded(migration: string, data: string) {
  const { db, drop } = await createDatabase({ migrations: 'duebook' })
  onTestFinished(drop)
  const all = await shippedMigrations()
  const first = all.findIndex(({ name }) => name.endsWith(migration))
  await applyMigrations(db, prismaLedger, all.slice(0, first))
  await db.pool.query(data)
  expect(await migratePrisma(db)).toContain(all[first]!.name)
  return async (text: string) => (await db.pool.query({ text, rowMode: 'array' })).rows
}

test('balances from before the leading one was marked keep their amounts, and get the mark', async () => {
  const rows = await upgraded(
    'leading_balance',
    `INSERT INTO "User" (username, email) VALUES ('one', 'a@b'), ('two', 'a@b');
    INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Plan', 1, 'USD', 'DAY');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, '2024-01-01');
    INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net) VALUES (1, '2024-01-01', '2024-01-02', 7);
    INSERT INTO "Payment" ("userId", amount, currency, "paidOn")
    VALUES (1, 5, 'EUR', '2024-01-01'), (2, 3, 'EUR', '2024-01-01')`,
  )
  expect(
    await rows(
      'SELECT "userId", currency, amount::int, "isLeading" FROM "MemberBalance" ORDER BY 1, 2',
    ),
  ).toEqual([
    [1, 'EUR', -5, false],
    [1, 'USD', 7, true],
    [2, 'EUR', -3, true],
  ])
  await expect(rows('UPDATE "MemberBalance" SET amount = 0')).rejects.toThrow('cannot be edited')
})

test('a balance that counted an invoice twice is mended, and its invoices are settled anew', async () => {
  const rows = await upgraded(
    'billing_safeguards',
    `INSERT INTO "User" (username, email) VALUES ('one', 'a@b');
    INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Plan', 1, 'USD', 'DAY');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, '2024-01-01');
    WITH loaded AS (
      INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net)
      VALUES (1, '2024-01-01', '2024-01-02', 7) RETURNING total
    ) INSERT INTO "Payment" ("userId", amount, currency, "paidOn") SELECT 1, total + 2, 'USD', '2024-01-01' FROM loaded;
    INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net) VALUES (1, '2024-01-02', '2024-01-03', 7)`,
  )
  expect(await rows('SELECT amount::int FROM "MemberBalance"')).toEqual([[5]])
  expect(await rows('SELECT balance::int FROM "Invoice" ORDER BY id')).toEqual([[0], [5]])
  expect(await rows('SELECT sum(balance)::int FROM "DebtByDay"')).toEqual([[5]])
})
