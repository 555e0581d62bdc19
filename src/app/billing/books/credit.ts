import { sql, type Context, type Sql } from '../../../index.js'
import { mailDocuments, writeDocuments } from './books.js'

/** The invoices `i` with their line `l`, and the net and tax that no credit note has taken yet. */
const CREDITABLE = sql`"Invoice" i
  CROSS JOIN LATERAL (SELECT * FROM "InvoiceLine" WHERE "invoiceId" = i.id ORDER BY id LIMIT 1) l
  CROSS JOIN LATERAL (
    SELECT i.net + coalesce(sum(net), 0) AS net, i.tax + coalesce(sum(tax), 0) AS tax
    FROM "Invoice" WHERE "creditedInvoiceId" = i.id
  ) uncredited`
const OF_INVOICE = sql`i.id AS "invoiceId", i."membershipId", i."userId", i.currency, l."taxPercent",
  i."taxIncluded", NULL::jsonb AS lines`

/**
 * Gives back a membership's invoiced days from `day` on, and returns the first of them. The member
 * is left paying exactly what the days before would have cost, had the end been known.
 */
export async function creditDaysFrom(
  context: Context,
  membershipId: string,
  day: string,
): Promise<string | null> {
  const since = sql`greatest(i."periodStart", ${day}::date)`
  const until = sql`coalesce(i."creditedFrom", i."periodEnd")`
  const isAffected = sql`i."membershipId" = ${membershipId} AND i.total >= 0 AND ${since} < ${until}`
  await issueCreditNotes(
    context,
    sql`SELECT * FROM (
      SELECT ${OF_INVOICE}, ${since} AS "periodStart", ${until} AS "periodEnd", l.price, l."periodDays",
        'Unused days of ' || l.description AS description,
        -least(charged.net - kept.net, uncredited.net) AS net,
        -least(charged.tax - kept.tax, uncredited.tax) AS tax
      FROM ${CREDITABLE}, LATERAL (${costUntil(until)}) charged, LATERAL (${costUntil(since)}) kept
      WHERE ${isAffected}
    ) credit WHERE net + tax < 0`,
  )
  const [first] = await context.db.query<{ day: string | null }>(sql`
    WITH given AS (UPDATE "Invoice" i SET "creditedFrom" = ${since} WHERE ${isAffected} RETURNING "creditedFrom")
    SELECT min("creditedFrom") AS day FROM given`)
  return first?.day ?? null
}

function costUntil(day: Sql): Sql {
  return sql`
    SELECT net, CASE WHEN ${day} = i."periodEnd" THEN i.tax ELSE billing_tax(net, l."taxPercent", i.currency) END AS tax
    FROM billing_prorate(coalesce(l.price, i.net), ${day} - i."periodStart",
      coalesce(l."periodDays", i."periodEnd" - i."periodStart"), i.currency) net`
}

export async function issueCreditNotes(
  context: Context,
  drafts: Sql,
  requestKey: string | null = null,
): Promise<Sql> {
  const issued = await writeDocuments(context, drafts, { credits: sql`d."invoiceId"`, requestKey })
  await mailDocuments(context, issued)
  return issued.where
}
