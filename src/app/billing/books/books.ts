import { queueMail, sql, type Context, type Queryable, type Sql } from '../../../index.js'

/** Invoices and credit notes that were written together. */
export interface Issued {
  count: number
  /** A condition that finds them as `i`. */
  where: Sql
}

/** What ties a document to another, or makes it count once. Each may read the draft `d`. */
export interface Ties {
  credits?: Sql
  replaces?: Sql
  requestKey?: string | null
}

/** The columns of a draft that its `lines` stand in for. */
export const NO_SINGLE_LINE = sql`NULL::text AS description, NULL::numeric AS price,
  NULL::int AS "periodDays", NULL::numeric AS "taxPercent"`

/**
 * Numbers and writes the drafts, and returns which they are. A draft has the columns of `charges`.
 * It is its own single line, unless `lines` lists them as JSON, with the columns of a line.
 */
export async function writeDocuments(
  { db, today }: Context,
  drafts: Sql,
  { credits = sql`NULL::int`, replaces = sql`NULL::int`, requestKey = null }: Ties = {},
): Promise<Issued> {
  await lockBooks(db)
  // The numbers follow from committed rows alone, so a rollback or a crash leaves no gap.
  const [written] = await db.query<{ count: number; first: number; last: number }>(sql`
    WITH draft AS MATERIALIZED (
      SELECT nextval('"Invoice_id_seq"')::int AS id, numbered.*
      FROM (
        SELECT *, (SELECT coalesce(max(billing_sequence(number)), 0) FROM "Invoice")
          + row_number() OVER (ORDER BY "periodStart", "membershipId", "userId") AS sequence
        FROM (${drafts}) draft ORDER BY sequence
      ) numbered
    ), invoice AS (
      INSERT INTO "Invoice" (id, number, "userId", "membershipId", "periodStart", "periodEnd",
        net, tax, total, balance, currency, "issuedOn", "dueOn",
        "memberName", "memberEmail", "memberAddress",
        "issuerName", "issuerAddress", "issuerEmail", "issuerTaxNumber",
        "taxIncluded", "creditedInvoiceId", "replacedInvoiceId", "requestKey")
      SELECT d.id, billing_number(d.net + d.tax, d.sequence), d."userId", d."membershipId",
        d."periodStart", d."periodEnd", d.net, d.tax, d.net + d.tax, greatest(d.net + d.tax, 0), d.currency,
        (SELECT ${today}),
        (SELECT ${today}) + CASE WHEN d.net + d.tax < 0 THEN 0 ELSE coalesce(o."paymentTermDays", 0) END,
        coalesce(nullif(u."fullName", ''), u.username), coalesce(u.email, ''), u.address,
        coalesce(o.name, ''), o.address, o.email, o."taxNumber",
        d."taxIncluded", ${credits}, ${replaces}, ${requestKey}::text
      FROM draft d
      CROSS JOIN LATERAL (SELECT * FROM "User" WHERE id = d."userId" OFFSET 0) u
      LEFT JOIN "Organisation" o ON o.id = 1
    ), line AS (
      INSERT INTO "InvoiceLine" ("invoiceId", description, price, days, "periodDays", net, "taxPercent", tax, kind, quantity)
      SELECT id, description, price, CASE WHEN "periodDays" > 0 THEN "periodEnd" - "periodStart" END,
        "periodDays", net, "taxPercent", tax, NULL, NULL
      FROM draft WHERE lines IS NULL
      UNION ALL (
        SELECT d.id, l.description, l.price, l.days, l."periodDays", l.net, l."taxPercent", l.tax, l.kind, l.quantity
        FROM draft d, jsonb_populate_recordset(NULL::"InvoiceLine", d.lines) WITH ORDINALITY l
        WHERE d.lines IS NOT NULL ORDER BY d.id, l.ordinality)
    )
    SELECT count(*)::int, min(id) AS first, max(id) AS last FROM draft`)
  return {
    count: written?.count ?? 0,
    where: sql`i.id BETWEEN ${written?.first} AND ${written?.last}`,
  }
}

/**
 * Waits for other writers of the books. Every writer locks in one order, so that none deadlocks:
 * memberships, then the books, then invoices, payments and balances.
 */
export async function lockBooks(db: Queryable): Promise<void> {
  await db.execute(sql`SELECT billing_lock_books()`)
}

/** A script may lock in another order. The writer that then gives way must try again. */
export function isDeadlock(error: unknown): boolean {
  return error instanceof Error && 'code' in error && error.code === '40P01'
}

/** Each document gets a mail, but the invoices of one who pays for others share one. */
export async function mailDocuments(context: Context, { count, where }: Issued): Promise<void> {
  if (count === 0) return
  await queueMail(
    context,
    sql`WITH household AS (
      SELECT "userId", min("memberEmail") AS recipient, array_agg(id ORDER BY id) AS ids FROM "Invoice" i
      WHERE (SELECT min("payerId") FROM "User") IS NOT NULL AND ${where} AND total >= 0
        AND (SELECT true FROM "User" WHERE "payerId" = i."userId" LIMIT 1)
      GROUP BY 1 HAVING count(*) > 1
    )
    SELECT 'invoice:' || id AS key, 'invoice' AS kind, "memberEmail" AS recipient,
      jsonb_build_object('invoiceId', id, 'subject',
        CASE WHEN total < 0 THEN 'Credit note ' ELSE 'Invoice ' END || number) AS payload
    FROM "Invoice" i WHERE ${where} AND id NOT IN (SELECT unnest(ids) FROM household)
    UNION ALL
    SELECT 'household:' || "userId" || ':' || ids[1], 'household', recipient,
      jsonb_build_object('invoiceIds', ids, 'subject', cardinality(ids) || ' invoices')
    FROM household`,
  )
}
