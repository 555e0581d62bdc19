import { sql, type Context, type Sql } from '../../../index.js'
import { mailDocuments, writeDocuments } from './books.js'

/** The invoices `i` with their first line `l`, and the net and tax that no credit note has taken yet. */
const CREDITABLE = sql`"Invoice" i
  CROSS JOIN LATERAL (SELECT * FROM "InvoiceLine" WHERE "invoiceId" = i.id ORDER BY id LIMIT 1) l
  CROSS JOIN LATERAL (
    SELECT i.net + coalesce(sum(net), 0) AS net, i.tax + coalesce(sum(tax), 0) AS tax
    FROM "Invoice" WHERE "creditedInvoiceId" = i.id
  ) uncredited`

/** Of the invoice `i`: what its discounts take off a whole period, and its joining fee. */
const EXTRAS = sql`
  SELECT coalesce(-sum(price) FILTER (WHERE kind = 'DISCOUNT'), 0) AS off,
    coalesce(sum(price) FILTER (WHERE kind = 'JOINING_FEE'), 0) AS fee
  FROM "InvoiceLine" WHERE "invoiceId" = i.id`

/**
 * Gives back a membership's invoiced days from `day` on, and returns the first of them. The member
 * is left paying exactly what the days before would have cost, had the end been known. So the
 * joining fee goes back only with the last of its invoice's days.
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
    sql`SELECT i.id AS "invoiceId", i."membershipId", i."userId", i.currency, l."taxPercent", i."taxIncluded",
      ${since} AS "periodStart", ${until} AS "periodEnd", line.price, l."periodDays", line.description,
      -back.net AS net, -back.tax AS tax, (${withJoiningFee(since, until)}) AS lines
    FROM ${CREDITABLE}, LATERAL (${EXTRAS}) extra,
      LATERAL (${costUntil(until)}) charged, LATERAL (${costUntil(since)}) kept,
      LATERAL (SELECT 'Unused days of ' || l.description AS description, l.price - extra.off AS price) line,
      LATERAL (
        SELECT least(charged.net - kept.net, uncredited.net) AS net, least(charged.tax - kept.tax, uncredited.tax) AS tax
      ) back
    WHERE ${isAffected} AND back.net + back.tax > 0`,
  )
  const [first] = await context.db.query<{ day: string | null }>(sql`
    WITH given AS (UPDATE "Invoice" i SET "creditedFrom" = ${since} WHERE ${isAffected} RETURNING "creditedFrom")
    SELECT min("creditedFrom") AS day FROM given`)
  return first?.day ?? null
}

function costUntil(day: Sql): Sql {
  return sql`
    SELECT amount - CASE WHEN i."taxIncluded" THEN tax ELSE 0 END AS net, tax FROM (
      SELECT billing_discounted(coalesce(l.price, CASE WHEN i."taxIncluded" THEN i.total ELSE i.net END), extra.off,
        ${day} - i."periodStart", coalesce(l."periodDays", i."periodEnd" - i."periodStart"), i.currency)
        + CASE WHEN ${day} > i."periodStart" THEN extra.fee ELSE 0 END AS amount
    ) cost, LATERAL (
      SELECT CASE WHEN ${day} = i."periodEnd" THEN i.tax
        ELSE billing_tax_on(amount, l."taxPercent", i."taxIncluded", i.currency) END AS tax
    ) taxed`
}

/** The two lines of a credit note that gives the joining fee back too. */
function withJoiningFee(since: Sql, until: Sql): Sql {
  return sql`
    SELECT jsonb_build_array(
      jsonb_build_object('description', line.description, 'price', line.price,
        'days', ${until} - ${since}, 'periodDays', l."periodDays",
        'taxPercent', l."taxPercent", 'net', fee.net - back.net, 'tax', fee.tax - back.tax),
      jsonb_build_object('kind', j.kind, 'description', j.description,
        'taxPercent', l."taxPercent", 'net', -fee.net, 'tax', -fee.tax))
    FROM "InvoiceLine" j, LATERAL (SELECT least(j.net, back.net) AS net, least(j.tax, back.tax) AS tax) fee
    WHERE j."invoiceId" = i.id AND j.kind = 'JOINING_FEE' AND ${since} = i."periodStart" LIMIT 1`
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
