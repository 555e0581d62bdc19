import {
  defineReport,
  sql,
  type Money,
  type ReportContext,
  type ReportSection,
} from '../../../index.js'
import { accountsOn, debtsOn } from './debts-on.js'

const NOTHING = 'Nothing was booked in this period.'
const AGES = [
  'Not yet due',
  '1 to 30 days',
  '31 to 60 days',
  '61 to 90 days',
  'Over 90 days',
  'Less members’ credit',
  'Total',
]

export const annual = defineReport({
  name: 'annual',
  label: 'Report for the annual meeting',
  models: ['Membership', 'Plan', 'Invoice', 'InvoiceLine', 'Payment', 'WriteOff'],
  load: async (context) => [
    await members(context),
    await byPlan(context),
    await taxes(context),
    await debts(context),
  ],
})

async function members({ db, from, to }: ReportContext): Promise<ReportSection> {
  const [counts] = await db.query<{ start: number; joined: number; end: number }>(sql`
    SELECT count(*) FILTER (WHERE before)::int AS start, count(*) FILTER (WHERE NOT before)::int AS joined,
      count(*) FILTER (WHERE after)::int AS "end"
    FROM (
      SELECT bool_or("startsOn" < ${from}::date) AS before, bool_or(("endsOn" <= ${to}::date) IS NOT TRUE) AS after
      FROM "Membership" WHERE "startsOn" <= ${to}::date AND ("endsOn" < ${from}::date OR "endsOn" = "startsOn") IS NOT TRUE
      GROUP BY "userId"
    ) member`)
  const { start = 0, joined = 0, end = 0 } = counts ?? {}
  return {
    label: 'Members',
    table: {
      columns: ['At the start', 'Joined', 'Left the organisation', 'At the end'],
      rows: [[start, joined, start + joined - end, end]],
    },
    note: 'A member with several memberships counts once. Whoever is covered on the last day counts at the end.',
  }
}

/** Before a change of plan, only the invoice's line tells which plan it was. */
const PLAN_OF_INVOICE = sql`(
  SELECT CASE WHEN b."periodStart" >= m."changeableFrom" OR m."changeableFrom" IS NULL THEN p.name ELSE coalesce((
      SELECT name FROM "Plan", (SELECT description FROM "InvoiceLine" WHERE "invoiceId" = b.id ORDER BY id LIMIT 1) l
      WHERE starts_with(l.description, name) ORDER BY length(name) DESC LIMIT 1), p.name) END
  FROM "Invoice" i JOIN "Invoice" b ON b.id = coalesce(i."creditedInvoiceId", i.id)
  JOIN "Membership" m ON m.id = b."membershipId" JOIN "Plan" p ON p.id = m."planId" WHERE i.id = entry.id)`

/** What a plan received is what it billed, less write-offs and the growth of its debts. */
async function byPlan({ db, from, to }: ReportContext): Promise<ReportSection> {
  const [eve, last] = [sql`(${from}::date - 1)`, sql`${to}::date`]
  const sums = await db.query<{
    name: string | null
    currency: string
    billed: string
    received: string
    lost: string
  }>(sql`
    WITH entry AS (
      SELECT id, currency, sum(billed) AS billed, sum(lost) AS lost, sum(billed - lost - owed) AS received FROM (
        SELECT id, currency, total AS billed, 0 AS lost, 0 AS owed FROM "Invoice" WHERE "issuedOn" > ${eve} AND "issuedOn" <= ${last}
        UNION ALL SELECT i.id, currency, 0, amount, 0 FROM "WriteOff" w JOIN "Invoice" i ON i.id = w."invoiceId"
          WHERE "bookedOn" > ${eve} AND "bookedOn" <= ${last}
        UNION ALL SELECT id, currency, 0, 0, amount FROM ${debtsOn(last)} d WHERE amount > 0
        UNION ALL SELECT id, currency, 0, 0, -amount FROM ${debtsOn(eve)} d WHERE amount > 0
      ) part GROUP BY 1, 2
    ), named AS (
      SELECT plan IS NULL AS "isOther", coalesce(plan, 'One-off invoices') AS name, currency, billed, received, lost
      FROM entry, LATERAL (SELECT ${PLAN_OF_INVOICE} AS plan OFFSET 0) its
      UNION ALL SELECT TRUE, 'Paid in advance', currency, 0, -debt, 0 FROM ${accountsOn(last)} a WHERE debt < 0
      UNION ALL SELECT TRUE, 'Paid in advance', currency, 0, debt, 0 FROM ${accountsOn(eve)} a WHERE debt < 0
    )
    SELECT name, currency, sum(billed) AS billed, sum(received) AS received, sum(lost) AS lost
    FROM named GROUP BY currency, ROLLUP (("isOther", name))
    HAVING (sum(billed), sum(received), sum(lost)) <> (0, 0, 0) ORDER BY currency, "isOther", name`)
  return {
    label: 'By plan',
    table: {
      columns: ['Plan', 'Billed', 'Received', 'Written off'],
      totals: sums.flatMap(({ name }, index) => (name === null ? [index] : [])),
      hasRowHeadings: true,
      rows: sums.map(({ name, currency, billed, received, lost }) => [
        name ?? 'Total',
        ...[billed, received, lost].map((amount) => ({ amount, currency })),
      ]),
    },
    note:
      sums.length === 0
        ? NOTHING
        : 'With tax. Billed is less credit notes, and received is less refunds and reversed payments.',
  }
}

async function taxes({ db, from, to }: ReportContext): Promise<ReportSection> {
  const rates = await db.query<{ rate: string; currency: string; net: string; tax: string }>(sql`
    SELECT l."taxPercent" AS rate, i.currency, sum(l.net) AS net, sum(l.tax) AS tax
    FROM "Invoice" i JOIN "InvoiceLine" l ON l."invoiceId" = i.id
    WHERE i."issuedOn" BETWEEN ${from}::date AND ${to}::date GROUP BY 2, 1 ORDER BY 2, 1`)
  return {
    label: 'Tax by rate',
    table: {
      columns: ['Tax rate', 'Net', 'Tax'],
      rows: rates.map(({ rate, currency, net, tax }) => [
        `${Number(rate)}%`,
        { amount: net, currency },
        { amount: tax, currency },
      ]),
    },
    note:
      rates.length === 0
        ? NOTHING
        : 'Of the invoices and credit notes that were issued in the period.',
  }
}

async function debts({ db, to }: ReportContext): Promise<ReportSection> {
  const last = sql`${to}::date`
  const sums = await db.query<Money & { age: number | null }>(sql`
    SELECT age, currency, sum(amount) AS amount FROM (
      SELECT width_bucket(${last} - "dueOn", ARRAY[1, 31, 61, 91]) AS age, currency, amount
      FROM ${debtsOn(last)} d WHERE amount > 0
      UNION ALL SELECT 5, currency, debt FROM ${accountsOn(last)} a WHERE debt < 0
    ) open GROUP BY currency, ROLLUP (age) ORDER BY currency, age`)
  return {
    label: 'Open debts on the last day',
    table: {
      columns: ['Overdue by', 'Left to pay'],
      totals: sums.flatMap(({ age }, index) => (age === null ? [index] : [])),
      hasRowHeadings: true,
      rows: sums.map(({ age, ...money }) => [AGES.at(age ?? -1) ?? '', money]),
    },
    note: sums.length === 0 ? 'Nothing was open.' : undefined,
  }
}
