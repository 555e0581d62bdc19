import { join, sql, type Context, type Sql } from '../../../index.js'
import { charges, isInZone, nextInvoiceDay, zonesInUse } from '../books/calendar.js'

export interface Forecast {
  /** The first day of the periods. One that has begun but is not yet invoiced counts as today. */
  day: string
  currency: string
  count: number
  net: string
  total: string
}

const TERMS = sql`"planId", "billingDay", "nextBillingOn", "endsOn", "pausedOn", "resumesOn",
  "chargedUntil", "joiningFeeOn"`

// A membership with a discount is like no other, and the first paid day matters only to some plans.
const DISCOUNTED = sql`CASE WHEN id IN (SELECT "membershipId" FROM "Discount") THEN id END`
const BEGINNING = sql`CASE WHEN p."joiningFee" > 0 OR p."firstPeriod" = 'FULL' THEN "firstPaidOn" END`

// Anchors that lie whole periods apart give the same calendar.
const PHASE = sql`CASE WHEN p."interval" IN ('DAY', 'WEEK')
  THEN ("anchorOn" - date '0001-01-01') % ("intervalCount" * CASE p."interval" WHEN 'DAY' THEN 1 ELSE 7 END)
  ELSE date_part('day', "anchorOn") + 32 * (
    (date_part('year', "anchorOn") * 12 + date_part('month', "anchorOn"))::int
      % ("intervalCount" * CASE p."interval" WHEN 'MONTH' THEN 1 ELSE 12 END)) END`

/** What will be invoiced from now through `days` days after today, by day and currency. */
export async function forecast(context: Context, days: number): Promise<Forecast[]> {
  return context.db.query<Forecast>(sql`
    SELECT greatest("periodStart", (SELECT ${context.today})) AS day, currency, sum(alike)::int AS count,
      sum(alike * net) AS net, sum(alike * (net + tax)) AS total
    FROM (${await comingCharges(context, days)}) charge GROUP BY 1, 2 ORDER BY 1, 2`)
}

/** The calendar runs once for memberships with the same terms. `alike` says how many they are. */
export async function comingCharges(context: Context, days: number): Promise<Sql> {
  const zones = (await zonesInUse(context)).filter(({ today }) => today !== null)
  const inEachZone = zones.map((zone) => {
    const through = sql`(${zone.today}::date + ${days}::int)`
    return sql`
      SELECT alike, charge.* FROM (
        SELECT min(m.id) AS id, sum(alike)::bigint AS alike FROM (
          SELECT min(id) AS id, count(*) AS alike, ${DISCOUNTED} AS discounted,
            "anchorOn", "firstPaidOn", ${TERMS}
          FROM "Membership" m WHERE ${isInZone(zone)} AND ${nextInvoiceDay} <= ${through}
          GROUP BY discounted, "anchorOn", "firstPaidOn", ${TERMS}
        ) m JOIN "Plan" p ON p.id = "planId"
        GROUP BY ${PHASE}, ${BEGINNING}, discounted, ${TERMS}
      ) terms
      CROSS JOIN LATERAL (${charges({ where: sql`m.id = terms.id`, through })} OFFSET 0) charge`
  })
  return join(inEachZone, ' UNION ALL ')
}
