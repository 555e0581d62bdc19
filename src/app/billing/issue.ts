import { sql, type Context, type Queryable, type Sql } from '../../index.js'
import { dueCharges } from './calendar.js'

/**
 * Invoices the begun periods of these memberships, up to the day `until` if one is given, and
 * returns how many there were. The caller's transaction must hold the memberships' row locks.
 */
export async function issueInvoices(
  context: Context,
  membershipIds: (number | string)[],
  until?: string,
): Promise<number> {
  const last = await lockBooks(context.db)
  const due = dueCharges(context, sql`m.id = ANY(${membershipIds}::int[])`, until)
  const [issued] = await context.db.query<{ count: number }>(sql`
    WITH charge AS MATERIALIZED (
      SELECT nextval('"Invoice_id_seq"')::int AS id, due.*
      FROM (
        SELECT *, ${last}::bigint + row_number() OVER (ORDER BY "periodStart", "membershipId") AS sequence
        FROM (${due}) due ORDER BY sequence
      ) due
    ), invoice AS (
      INSERT INTO "Invoice" (id, number, "userId", "membershipId", "periodStart", "periodEnd",
        net, tax, total, balance, currency, "issuedOn", "dueOn", ${PARTY_COLUMNS})
      SELECT c.id, billing_number('INV', c.sequence), c."userId", c."membershipId",
        c."periodStart", c."periodEnd", c.net, c.tax, c.total, c.total, c.currency,
        (SELECT ${context.today}), (SELECT ${context.today}) + coalesce(o."paymentTermDays", 0), ${PARTIES}
      FROM charge c ${joinParties(sql`c."userId"`)}
      RETURNING id
    ), line AS (
      INSERT INTO "InvoiceLine" ("invoiceId", description, price, days, "periodDays", net, "taxPercent", tax)
      SELECT id, "planName", price, "periodEnd" - "periodStart", "periodDays", net, "taxPercent", tax
      FROM charge
    ), advanced AS (
      UPDATE "Membership" m SET "nextBillingOn" = billed.until
      FROM (SELECT "membershipId", max("periodEnd") AS until FROM charge GROUP BY 1) billed
      WHERE m.id = billed."membershipId" AND m.id = ANY(${membershipIds}::int[])
    )
    SELECT count(*)::int FROM invoice`)
  return issued?.count ?? 0
}

/**
 * Waits for other writers of the books, and returns the last sequence number. The next numbers
 * follow from committed rows alone, so a rollback or a crash leaves no gap.
 */
export async function lockBooks(db: Queryable): Promise<string> {
  await db.execute(sql`SELECT billing_lock_books()`)
  const [last] = await db.query<{ sequence: string | null }>(
    sql`SELECT max(billing_sequence(number)) AS sequence FROM "Invoice"`,
  )
  return last?.sequence ?? '0'
}

export const PARTY_COLUMNS = sql`"memberName", "memberEmail", "memberAddress",
  "issuerName", "issuerAddress", "issuerEmail", "issuerTaxNumber"`

/** Today's values for `PARTY_COLUMNS`, from the tables of `joinParties`. */
export const PARTIES = sql`coalesce(nullif(u."fullName", ''), u.username), u.email, u.address,
  coalesce(o.name, ''), o.address, o.email, o."taxNumber"`

export function joinParties(userId: Sql): Sql {
  return sql`CROSS JOIN LATERAL (SELECT * FROM "User" WHERE id = ${userId} OFFSET 0) u
    LEFT JOIN "Organisation" o ON o.id = 1`
}
