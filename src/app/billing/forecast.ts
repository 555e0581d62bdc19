import { join, sql, type Context, type Sql } from '../../index.js'
import { charges, isInZone, nextInvoiceDay, zonesInUse } from './calendar.js'

export interface Forecast {
  /** The first day of the periods. One that has begun but is not yet invoiced counts as today. */
  day: string
  currency: string
  count: number
  net: string
  total: string
}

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
        SELECT min(id) AS id, count(*) AS alike FROM "Membership" m
        WHERE ${isInZone(zone)} AND ${nextInvoiceDay} <= ${through}
        GROUP BY "planId", "anchorOn", "billingDay", "nextBillingOn", "endsOn", "pausedOn", "resumesOn"
      ) terms
      CROSS JOIN LATERAL (${charges({ where: sql`m.id = terms.id`, through })}) charge`
  })
  return join(inEachZone, ' UNION ALL ')
}
