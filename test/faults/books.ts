import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Database } from '../../src/database/connection.js'

export const MEMBERS_A_ROUND = 700
export const MAILED_A_ROUND = 3
export const BOOKS_A_ROUND = 600

export const rowsOf = async (db: Database, text: string) =>
  (await db.pool.query({ text, rowMode: 'array' })).rows.map((row) => row.join(' '))

/** The clock runs, but from a morning, so that no test crosses midnight. */
export async function prepareClub(db: Database) {
  await db.pool.query(`
    CREATE OR REPLACE FUNCTION duebook.now() RETURNS timestamptz LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ SELECT now() + ('2030-03-15T08:00Z'::timestamptz - '${new Date().toISOString()}') $$;
    INSERT INTO "Plan" (name, price, currency, interval, "taxPercent")
    VALUES ('Desk', 19.99, 'EUR', 'MONTH', 19), ('Bench', 7.05, 'USD', 'MONTH', 0);
    INSERT INTO "Book" (title, pages) VALUES ('Atlas', 5000)`)
}

/** Members with three periods due and a stale total. Only a few have an address for mail. */
export async function addRound(db: Database, round: number) {
  await db.pool.query(`
    INSERT INTO "User" (id, username, email)
    SELECT id, 'member' || id, CASE WHEN n <= ${MAILED_A_ROUND} THEN id || '@example.org' ELSE '' END
    FROM generate_series(1, ${MEMBERS_A_ROUND}) n, LATERAL (SELECT ${round * MEMBERS_A_ROUND} + n AS id) i;
    CREATE TEMP TABLE added ON COMMIT DROP AS SELECT id FROM "User" WHERE id > ${round * MEMBERS_A_ROUND};
    INSERT INTO "Membership" (id, "userId", "planId", "startsOn")
    SELECT id, id, 1 + id % 2, '2030-01-01'::date + id % 14 FROM added;
    INSERT INTO "ReadingStats" (id, "userId") SELECT id, id FROM added;
    INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead")
    SELECT id, 1, 1 + id % 300 FROM added, generate_series(1, 2)`)
}

/** Gives the arguments of the command that imports the rounds' books. */
export async function importOf(folder: string, rounds: number[]) {
  const path = join(folder, 'books.csv')
  const lines = Array.from({ length: BOOKS_A_ROUND * rounds.length }, (_, n) => `Book ${n},${n}`)
  await writeFile(path, ['title,pages', ...lines].join('\n'))
  return ['import', 'Book', path, '--key', 'title']
}

/** Which membership gets which number depends on the order of the work, so numbers stand apart. */
export async function booksOf(db: Database) {
  const sorted = async (text: string) => (await rowsOf(db, text)).sort()
  return {
    invoices: await sorted(`
      SELECT "membershipId", "periodStart", "periodEnd", i.net, i.tax, total, currency, balance,
        "issuedOn", "dueOn", l.description, l.net, l.tax
      FROM "Invoice" i LEFT JOIN "InvoiceLine" l ON l."invoiceId" = i.id`),
    numbers: await sorted('SELECT number FROM "Invoice"'),
    memberships: await sorted('SELECT id, "nextBillingOn" FROM "Membership"'),
    balances: await sorted('SELECT "userId", currency, amount FROM "MemberBalance"'),
    totals: await sorted('SELECT id, "totalPagesRead" FROM "ReadingStats"'),
    books: await sorted('SELECT title, pages FROM "Book"'),
    outbox: await sorted(`SELECT recipient, status FROM duebook.outbox WHERE kind = 'invoice'`),
  }
}
