import { Refusal, sql, type Context, type Sql } from '../../../index.js'
import {
  lockBooks,
  mailDocuments,
  NO_SINGLE_LINE,
  writeDocuments,
  type Issued,
} from '../books/books.js'
import { charges } from '../books/calendar.js'
import { creditInvoice } from '../books/credit-invoice.js'

interface Wrong {
  id: string
  membershipId: number | null
  periodStart: string | null
  /** The first day that was not charged, or was given back. */
  until: string | null
  isReplaced: boolean
  isCreditNote: boolean
  isCredited: boolean
  /** Its membership's present plan and pause describe its period. */
  isCurrent: boolean
  /** What payments and the member's credit had settled. */
  paid: string
}

/** Memberships are locked before the books. */
export async function lockForReissue({ db }: Context, invoices: Sql): Promise<void> {
  await db.execute(sql`
    SELECT FROM "Membership" WHERE id IN (SELECT "membershipId" FROM ${invoices} i) ORDER BY id
    FOR NO KEY UPDATE`)
  await lockBooks(db)
}

/** Credits an invoice, and returns the id of the one that replaces it. Run it in a transaction. */
export async function reissueInvoice(
  context: Context,
  invoiceId: string,
  reason: string,
): Promise<string> {
  const { db } = context
  const wrong = await readWrong(context, invoiceId)
  if (!wrong.isCredited) await creditInvoice(context, { invoiceId, reason })
  await db.execute(sql`SET LOCAL duebook.amending = 'on'`)
  await db.execute(sql`UPDATE "Invoice" SET "creditedFrom" = "periodStart" WHERE id = ${invoiceId}`)
  const issued = await writeDocuments(
    context,
    wrong.isCurrent ? pricedAnew(wrong) : copied(wrong),
    {
      replaces: sql`${invoiceId}::int`,
    },
  )
  const id = await carryPayments(context, wrong, issued)
  await db.execute(sql`SET LOCAL duebook.amending = 'off'`)
  await mailDocuments(context, issued)
  return id
}

async function readWrong({ db }: Context, id: string): Promise<Wrong> {
  const [wrong] = await db.query<Wrong & { isUnclear: boolean }>(sql`
    SELECT i.id::text, i."membershipId", i."periodStart", coalesce(i."creditedFrom", i."periodEnd") AS until,
      EXISTS (SELECT FROM "Invoice" WHERE "replacedInvoiceId" = i.id) AS "isReplaced",
      i.total < 0 AS "isCreditNote", i.credited = i.total AS "isCredited",
      coalesce(i."periodStart" >= coalesce(m."changeableFrom", m."startsOn"), FALSE) AS "isCurrent",
      i."creditedFrom" IS NOT NULL AND EXISTS (
        SELECT FROM "Invoice" WHERE "creditedInvoiceId" = i.id AND "periodStart" = i."periodStart"
      ) AS "isUnclear",
      greatest(i.total - i.credited - i."writtenOff" - i.balance, least(i.total,
        (SELECT coalesce(sum(amount), 0) FROM "Payment" WHERE "invoiceId" = i.id AND "reversedOn" IS NULL))) AS paid
    FROM "Invoice" i LEFT JOIN "Membership" m ON m.id = i."membershipId" WHERE i.id = ${id}`)
  if (!wrong || wrong.isCreditNote) throw new Refusal('A credit note cannot be reissued.')
  if (wrong.isReplaced) throw new Refusal('This invoice has already been reissued.')
  if (wrong.until !== null && wrong.until === wrong.periodStart) {
    throw new Refusal(
      'All its days were given back after a cancellation, a pause or a change of plan, so there is nothing to issue.',
    )
  }
  if (wrong.isUnclear && !wrong.isCurrent) {
    throw new Refusal(
      'Its days were partly given back on terms that no longer hold. Issue a one-off invoice for what is owed.',
    )
  }
  return wrong
}

/** As billing would charge the period today, so a corrected price or discount counts. */
function pricedAnew({ membershipId, periodStart, until }: Wrong): Sql {
  return charges({
    from: sql`jsonb_populate_record((SELECT was FROM "Membership" was WHERE id = ${membershipId}),
      jsonb_build_object('nextBillingOn', ${periodStart}::date))`,
    where: sql`TRUE`,
    through: sql`${periodStart}::date`,
    until: until ?? undefined,
  })
}

/** Its own lines, less the days that were given back. */
function copied({ id, until }: Wrong): Sql {
  return sql`
    SELECT i."membershipId", coalesce(u."payerId", u.id) AS "userId", i."periodStart",
      ${until}::date AS "periodEnd", i.currency, i."taxIncluded", ${NO_SINGLE_LINE}, own.*
    FROM "Invoice" i LEFT JOIN "Membership" m ON m.id = i."membershipId"
    JOIN "User" u ON u.id = coalesce(m."userId", i."userId"), LATERAL (
      SELECT sum(l.net) AS net, sum(l.tax) AS tax, jsonb_agg(l ORDER BY l.id) AS lines FROM "InvoiceLine" l
      WHERE "invoiceId" = ANY (i.id || ARRAY(
        SELECT id FROM "Invoice" WHERE "creditedInvoiceId" = i.id AND "periodStart" > i."periodStart"))
    ) own
    WHERE i.id = ${id}`
}

/**
 * Within one account the payments name the new invoice. For another payer, what was paid leaves one
 * account and enters the other today, as far as it has not been refunded.
 */
async function carryPayments(
  { db, today }: Context,
  wrong: Wrong,
  issued: Issued,
): Promise<string> {
  const [next] = await db.query<{ id: string; number: string; userId: number; currency: string }>(
    sql`SELECT id::text, number, "userId", currency FROM "Invoice" i WHERE ${issued.where}`,
  )
  if (!next) throw new Refusal('The membership no longer covers this period.')
  await db.execute(sql`
    UPDATE "Payment" SET "invoiceId" = ${next.id}
    WHERE "invoiceId" = ${wrong.id} AND "userId" = ${next.userId} AND "reversedOn" IS NULL`)
  await db.execute(sql`
    INSERT INTO "Payment" ("userId", "invoiceId", amount, currency, "paidOn", method, reference, "requestKey")
    SELECT leg."userId", leg.invoice, leg.sign * carried.amount, old.currency, ${today}, 'OTHER',
      'Carried over from ' || old.number || ' to ' || ${next.number}, 'carried:' || old.id || ':' || leg.sign
    FROM "Invoice" old, LATERAL (
      SELECT least(${wrong.paid}::numeric, sum(greatest(i.total - i.credited - i."writtenOff"
        - (SELECT coalesce(sum(amount), 0) FROM "Payment" WHERE "invoiceId" = i.id AND "reversedOn" IS NULL), 0))
        - (SELECT amount FROM "MemberBalance" WHERE "userId" = old."userId" AND currency = old.currency)) AS amount
      FROM "Invoice" i WHERE i."userId" = old."userId" AND i.currency = old.currency
    ) carried,
    LATERAL (VALUES (old."userId", NULL::int, -1), (${next.userId}::int, ${next.id}::int, 1)) leg ("userId", invoice, sign)
    WHERE old.id = ${wrong.id} AND old."userId" <> ${next.userId} AND carried.amount > 0`)
  // A new invoice counts as the newest until its account is settled.
  await db.execute(sql`SELECT billing_settle(${next.userId}, ${next.currency})`)
  return next.id
}
