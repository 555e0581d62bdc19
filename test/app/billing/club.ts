import { expect } from 'vitest'
import { issueDueInvoices } from '../../../src/app/billing/run/run.js'
import { clockAt } from '../../../src/database/clock.js'
import type { DatabaseInUse } from '../../support/database.js'

type Fields = Record<string, unknown>

/** A small organisation on a test database. Rows go in by plain SQL, as a user's script would. */
export function clubOn(t: DatabaseInUse) {
  let members = 0

  async function insert(table: string, fields: Fields) {
    const names = Object.keys(fields).map((name) => `"${name}"`)
    const places = names.map((_, index) => `$${index + 1}`)
    const [row] = await t.rows<{ id: string }>(
      `INSERT INTO "${table}" (${names.join()}) VALUES (${places.join()}) RETURNING id::text`,
      Object.values(fields),
    )
    return row!.id
  }

  const plan = (fields: Fields = {}) =>
    insert('Plan', { name: 'Standard', price: 30, currency: 'EUR', interval: 'MONTH', ...fields })

  function member(fields: Fields = {}) {
    members += 1
    const username = `member${members}`
    return insert('User', { username, email: `${username}@example.org`, ...fields })
  }

  async function join(terms: Fields, planFields: Fields = {}) {
    const userId = terms.userId ?? (await member())
    const planId = terms.planId ?? (await plan(planFields))
    return insert('Membership', { ...terms, userId, planId })
  }

  /** A context whose clock stands at an instant, or at noon UTC on a day. */
  const at = (when: string) => ({
    ...t.context,
    ...clockAt(t.context.timeZone, when.includes('T') ? when : `${when}T12:00:00Z`),
  })

  /** Runs the billing job's work. */
  async function bill(when: string, signal = new AbortController().signal) {
    const problems: string[] = []
    let issued = 0
    const summary = await issueDueInvoices({
      ...at(when),
      signal,
      count: (_name, by) => void (issued += by),
      progress: () => undefined,
      problem: (message) => void problems.push(message),
    })
    return { summary, issued, problems }
  }

  /** Each document as "start end total", in the order of issue. */
  async function books(membershipId: string) {
    const rows = await t.rows<{ line: string }>(
      `SELECT concat_ws(' ', "periodStart", "periodEnd", round(total, billing_digits(currency))) AS line
      FROM "Invoice" WHERE "membershipId" = $1 ORDER BY id`,
      [membershipId],
    )
    return rows.map(({ line }) => line)
  }

  const column = async (query: string, values?: unknown[]) =>
    (await t.rows(query, values)).map((row) => Object.values(row)[0])

  /** Names each rule of the books that does not hold. */
  const faults = () => column(FAULTS)

  async function untilSomeoneWaits() {
    await expect
      .poll(() =>
        column(`SELECT 1 FROM pg_stat_activity
          WHERE datname = current_database() AND wait_event_type = 'Lock'`),
      )
      .not.toEqual([])
  }

  return { insert, plan, member, join, at, bill, books, column, faults, untilSomeoneWaits }
}

const FAULTS = `
  SELECT 'a gap in the numbers' FROM (
    SELECT substring(number FROM '\\d+$')::int <> row_number() OVER (ORDER BY id) AS off FROM "Invoice"
  ) numbered WHERE off
  UNION SELECT 'lines differ from the invoice' FROM "Invoice" i
    WHERE (net, tax) IS DISTINCT FROM (SELECT (sum(net), sum(tax)) FROM "InvoiceLine" WHERE "invoiceId" = i.id)
  UNION SELECT 'a fraction of the smallest unit' FROM "Invoice"
    WHERE net <> round(net, billing_digits(currency)) OR tax <> round(tax, billing_digits(currency))
  UNION SELECT 'a balance is out of range' FROM "Invoice" WHERE balance NOT BETWEEN 0 AND greatest(total - credited, 0)
  UNION SELECT 'a search would miss an invoice' FROM (
    SELECT "userId", billing_searched("memberName", number) FROM "Invoice" EXCEPT TABLE "BilledName") missed
    WHERE "userId" NOT IN (SELECT "userId" FROM "BilledName" WHERE text IS NULL)
  UNION SELECT 'an account does not balance' FROM (
    SELECT "userId", currency, sum(amount) AS owed, sum(open) AS open FROM (
      SELECT "userId", currency, total - "writtenOff" AS amount, balance AS open FROM "Invoice"
      UNION ALL SELECT "userId", currency, -amount, 0 FROM "Payment" WHERE "reversedOn" IS NULL
    ) entry GROUP BY 1, 2
  ) account LEFT JOIN "MemberBalance" b USING ("userId", currency)
    WHERE b.amount IS DISTINCT FROM owed OR open <> greatest(owed, 0)
  UNION SELECT 'the wrong balance leads' FROM "MemberBalance" b WHERE "isLeading" <> (id = (
    SELECT id FROM "MemberBalance" WHERE "userId" = b."userId" ORDER BY amount > 0 DESC, amount = 0, currency LIMIT 1))
  UNION SELECT 'a month is summed wrongly' FROM (
    SELECT "firstDay" AS day, currency, -invoices AS invoices, -invoiced AS invoiced,
      -payments AS payments, -collected AS collected FROM "BooksByMonth"
    UNION ALL SELECT "issuedOn", currency, 1, total, 0, 0 FROM "Invoice"
    UNION ALL SELECT "paidOn", currency, 0, 0, 1, amount FROM "Payment" WHERE "reversedOn" IS NULL
  ) entry GROUP BY to_char(day, 'YYYY-MM'), currency
    HAVING (sum(invoices), sum(invoiced), sum(payments), sum(collected)) <> (0, 0, 0, 0)
  UNION SELECT 'a day’s debt is summed wrongly' FROM (
    SELECT "dueOn", currency, -invoices AS invoices, -balance AS balance FROM "DebtByDay"
    UNION ALL SELECT "dueOn", currency, 1, balance FROM "Invoice" WHERE balance > 0
  ) entry GROUP BY "dueOn", currency HAVING (sum(invoices), sum(balance)) <> (0, 0)`
