import { sql, type Clock, type Context, type Sql } from '../../../index.js'
import { householdOf } from './household.js'

/** The next day that the membership `m` will be invoiced for, or null. It is indexed. */
export const nextInvoiceDay = sql`billing_next_day(m."nextBillingOn", m."endsOn", m."pausedOn", m."resumesOn")`

/** Today in a membership's zone. */
export function localToday({ now, timeZone }: Clock, zone: Sql = sql`m."timeZone"`): Sql {
  return sql`(${now} AT TIME ZONE coalesce(billing_zone(${zone}), ${timeZone}::text))::date`
}

export interface Zone {
  /** Empty for the organisation's zone. */
  name: string
  /** Null if the server does not know the zone. */
  today: string | null
}

const ZONE = sql`coalesce(m."timeZone", '')`

/** Hops through the index, so that it reads one entry a zone. */
export function zonesInUse({ db, now, timeZone }: Context): Promise<Zone[]> {
  return db.query<Zone>(sql`
    WITH RECURSIVE zone(name) AS (
      SELECT ''::text
      UNION ALL
      SELECT (SELECT ${ZONE}::text FROM "Membership" m WHERE ${ZONE} > zone.name ORDER BY ${ZONE} LIMIT 1)
      FROM zone WHERE name IS NOT NULL
    )
    SELECT name, billing_today(${now}, coalesce(nullif(name, ''), ${timeZone})) AS today
    FROM zone WHERE name IS NOT NULL`)
}

export function isInZone({ name }: Zone): Sql {
  return sql`${ZONE} = ${name}`
}

export interface ChargeScope {
  /** Rows to take in place of the memberships as they are stored. */
  from?: Sql
  /** A condition on the membership `m`. */
  where: Sql
  /** The last day on which a charge may begin. */
  through: Sql
  /** Charges stop before this day, as if the membership ended there. */
  until?: string
}

/** A query for what is not yet invoiced: billing, its previews and the forecast all read this. */
export function charges({ from, where, through, until }: ChargeScope): Sql {
  return sql`
    SELECT m.id AS "membershipId", coalesce("payerId", m."userId") AS "userId",
      concat(p.name, whose) AS description, p.currency, p."taxPercent", p."taxIncluded",
      c."periodStart", c."periodEnd", c."periodDays", c.net, c.tax, c.price, c.lines
    FROM ${from ?? sql`"Membership"`} m
    JOIN "Plan" p ON p.id = m."planId"
    ${householdOf(sql`m."userId"`)}
    CROSS JOIN LATERAL billing_charges(m, p, ${through}, least(m."endsOn", ${until ?? null}::date),
      coalesce(whose, '')) c
    WHERE ${where} AND ${nextInvoiceDay} <= ${through}`
}
