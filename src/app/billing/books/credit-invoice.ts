import { Refusal, sql, type Context, type Sql } from '../../../index.js'
import { lockBooks, NO_SINGLE_LINE } from './books.js'
import { issueCreditNotes } from './credit.js'
import { checkAmount, formatMoney } from './money.js'

export interface Credit {
  invoiceId: string
  /** With tax. Without it, all that has not been credited yet. */
  amount?: string
  reason: string
  /** A second credit with the same key is not issued. */
  requestKey?: string
}

/** Returns the credit note's id. Run it in a transaction. */
export async function creditInvoice(context: Context, credit: Credit): Promise<string> {
  const { invoiceId, requestKey = null } = credit
  await lockBooks(context.db)
  const [earlier] = await context.db.query<{ id: string }>(
    sql`SELECT id::text FROM "Invoice" WHERE "requestKey" = ${requestKey} AND "creditedInvoiceId" = ${invoiceId}`,
  )
  if (earlier) return earlier.id
  await checkCredit(context, credit)
  const where = await issueCreditNotes(context, draftOf(credit), requestKey)
  const [note] = await context.db.query<{ id: string }>(
    sql`SELECT id::text FROM "Invoice" i WHERE ${where}`,
  )
  return String(note?.id)
}

async function checkCredit(context: Context, { invoiceId, amount }: Credit): Promise<void> {
  const [rest] = await context.db.query<{ amount: string; currency: string; covers: boolean }>(sql`
    SELECT total - credited AS amount, currency, total - credited >= ${amount ?? 0}::numeric AS covers
    FROM "Invoice" WHERE id = ${invoiceId} AND total > credited`)
  if (!rest) throw new Refusal('Nothing is left to credit on this invoice.')
  if (amount !== undefined) await checkAmount(context, { amount, currency: rest.currency })
  if (!rest.covers) {
    throw Refusal.ofFields({ amount: `At most ${formatMoney(rest)} is left to credit.` })
  }
}

/** A line for each tax rate, in proportion to what is left of it. Running sums are rounded, so the shares add up. */
function draftOf({ invoiceId, amount, reason }: Credit): Sql {
  const asked = sql`coalesce(${amount ?? null}::numeric, i.total - i.credited)`
  const share = (part: Sql): Sql =>
    sql`billing_prorate(${asked}, ${part}, i.total - i.credited, i.currency)`
  return sql`
    SELECT i.id AS "invoiceId", i."membershipId", i."userId", i.currency, i."periodStart", i."periodEnd",
      i."taxIncluded", ${NO_SINGLE_LINE}, note.*
    FROM "Invoice" i, LATERAL (
      SELECT sum(net) AS net, sum(tax) AS tax, jsonb_agg(line ORDER BY "taxPercent") AS lines FROM (
        SELECT ${reason}::text AS description, "taxPercent", -given.net AS net, given.net - given.gross AS tax
        FROM (
          SELECT *, sum(gross) OVER (ORDER BY "taxPercent") AS upto FROM (${UNCREDITED}) rate WHERE gross <> 0
        ) rate,
        LATERAL (SELECT ${share(sql`upto`)} - ${share(sql`upto - gross`)} AS gross) part,
        LATERAL (SELECT part.gross, billing_prorate(rate.net, part.gross, rate.gross, i.currency) AS net) given
        WHERE given.gross <> 0
      ) line
    ) note
    WHERE i.id = ${invoiceId}`
}

/** By tax rate of the invoice `i`. A credit note from plain SQL may name another rate, and counts for the first. */
const UNCREDITED = sql`
  WITH own AS (SELECT "taxPercent" FROM "InvoiceLine" WHERE "invoiceId" = i.id ORDER BY id)
  SELECT CASE WHEN "taxPercent" IN (TABLE own) THEN "taxPercent" ELSE (TABLE own LIMIT 1) END AS "taxPercent",
    sum(net) AS net, sum(net + tax) AS gross
  FROM "InvoiceLine"
  WHERE "invoiceId" = ANY (i.id || ARRAY(SELECT id FROM "Invoice" WHERE "creditedInvoiceId" = i.id))
  GROUP BY 1`
