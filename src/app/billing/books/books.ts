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

/** Numbers follow from committed rows alone, so a rollback or a crash leaves no gap. */
export const LAST_SEQUENCE = sql`(SELECT coalesce(max(billing_sequence(number)), 0) FROM "Invoice")`

/**
 * Numbers and writes the drafts, and returns which they are. A draft has the columns of `charges`.
 * It is its own single line, unless `lines` lists them as JSON, with the columns of a line.
 */
export async function writeDocuments(context: Context, drafts: Sql, ties?: Ties): Promise<Issued> {
  await lockBooks(context.db)
  return writeNumbered(context, numbered(drafts, LAST_SEQUENCE), ties)
}

/** The drafts with their ids, the numbers after `last`, and whom they go to. */
export function numbered(drafts: Sql, last: Sql): Sql {
  return sql`
    SELECT nextval('"Invoice_id_seq"')::int AS id, billing_number(d.net + d.tax, d.sequence) AS number, d.*,
      coalesce(nullif(u."fullName", ''), u.username) AS "memberName", coalesce(u.email, '') AS "memberEmail",
      u.address AS "memberAddress"
    FROM (
      SELECT *, ${last} + row_number() OVER (ORDER BY "periodStart", "membershipId", "userId") AS sequence
      FROM (${drafts}) draft ORDER BY sequence
    ) d LEFT JOIN LATERAL (SELECT * FROM "User" WHERE id = d."userId" OFFSET 0) u ON TRUE`
}

/** The caller holds the books, or follows the batch that does. */
export async function writeNumbered(
  { db, today }: Context,
  documents: Sql,
  { credits = sql`NULL::int`, replaces = sql`NULL::int`, requestKey = null }: Ties = {},
): Promise<Issued> {
  // A table of drafts is not copied. A query that draws ids is volatile, and so still runs only once.
  const [written] = await db.query<{ count: number; first: number; last: number }>(sql`
    WITH draft AS NOT MATERIALIZED (${documents}), invoice AS (
      INSERT INTO "Invoice" (id, number, "userId", "membershipId", "periodStart", "periodEnd",
        net, tax, total, balance, currency, "issuedOn", "dueOn",
        "memberName", "memberEmail", "memberAddress",
        "issuerName", "issuerAddress", "issuerEmail", "issuerTaxNumber",
        "taxIncluded", "creditedInvoiceId", "replacedInvoiceId", "requestKey")
      SELECT d.id, d.number, d."userId", d."membershipId",
        d."periodStart", d."periodEnd", d.net, d.tax, d.net + d.tax, greatest(d.net + d.tax, 0), d.currency,
        (SELECT ${today}),
        (SELECT ${today}) + CASE WHEN d.net + d.tax < 0 THEN 0 ELSE coalesce(o."paymentTermDays", 0) END,
        d."memberName", d."memberEmail", d."memberAddress",
        coalesce(o.name, ''), o.address, o.email, o."taxNumber",
        d."taxIncluded", ${credits}, ${replaces}, ${requestKey}::text
      FROM draft d LEFT JOIN "Organisation" o ON o.id = 1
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

export async function mailDocuments(context: Context, { count, where }: Issued): Promise<void> {
  if (count > 0) await mailNumbered(context, sql`SELECT * FROM "Invoice" i WHERE ${where}`)
}

/** Each document gets a mail, but the invoices of one who pays for others share one. */
export async function mailNumbered(context: Context, documents: Sql): Promise<void> {
  await queueMail(
    context,
    sql`WITH document AS (
      SELECT id, number, "userId", "memberEmail", net + tax < 0 AS "isCredit" FROM (${documents}) d
    ), household AS (
      SELECT "userId", min("memberEmail") AS recipient, array_agg(id ORDER BY id) AS ids FROM document d
      WHERE (SELECT min("payerId") FROM "User") IS NOT NULL AND NOT "isCredit"
      GROUP BY 1 HAVING count(*) > 1 AND (SELECT true FROM "User" WHERE "payerId" = d."userId" LIMIT 1)
    )
    SELECT 'invoice:' || id AS key, 'invoice' AS kind, "memberEmail" AS recipient,
      jsonb_build_object('invoiceId', id, 'subject',
        CASE WHEN "isCredit" THEN 'Credit note ' ELSE 'Invoice ' END || number) AS payload
    FROM document WHERE id NOT IN (SELECT unnest(ids) FROM household)
    UNION ALL
    SELECT 'household:' || "userId" || ':' || ids[1], 'household', recipient,
      jsonb_build_object('invoiceIds', ids, 'subject', cardinality(ids) || ' invoices')
    FROM household`,
  )
}
