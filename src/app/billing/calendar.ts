import { sql, type Clock, type Sql } from '../../index.js'

/** The next day that the membership `m` will be invoiced for, or null. It is indexed. */
export const nextInvoiceDay = sql`billing_next_day(m."nextBillingOn", m."endsOn", m."pausedOn", m."resumesOn")`

/** Today in a membership's zone. */
export function localToday({ now, timeZone }: Clock, zone: Sql = sql`m."timeZone"`): Sql {
  return sql`(${now} AT TIME ZONE coalesce(${zone}, ${timeZone}::text))::date`
}

export interface ChargeScope {
  /** A condition on the membership `m`. */
  where: Sql
  /** The last day on which a charge may begin. It may refer to `m`. */
  through: Sql
  /** Charges stop before this day, as if the membership ended there. */
  until?: string
}

/** A query for what is not yet invoiced: billing, its previews and the forecast all read this. */
export function charges({ where, through, until }: ChargeScope): Sql {
  return sql`
    SELECT m.id AS "membershipId", m."userId", p.name AS "planName", p.price, p.currency,
      p."taxPercent", c.*, c.net + c.tax AS total
    FROM "Membership" m
    JOIN "Plan" p ON p.id = m."planId"
    CROSS JOIN LATERAL (SELECT ${through} AS through, least(m."endsOn", ${until ?? null}::date) AS stop OFFSET 0) bound
    CROSS JOIN LATERAL billing_charges(m, p, bound.through, bound.stop) c
    WHERE ${where} AND ${nextInvoiceDay} <= ${through}`
}

/** The charges whose first day has begun in their membership's zone. */
export function dueCharges(clock: Clock, where: Sql = sql`TRUE`, until?: string): Sql {
  return charges({ where, through: localToday(clock), until })
}
