import { join, sql, type Context, type Sql } from '../../index.js'
import { charges, isInZone, zonesInUse } from './calendar.js'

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
    SELECT greatest("periodStart", (SELECT ${context.today})) AS day, currency, count(*)::int,
      sum(net) AS net, sum(net + tax) AS total
    FROM (${await comingCharges(context, days)}) charge GROUP BY 1, 2 ORDER BY 1, 2`)
}

export async function comingCharges(context: Context, days: number): Promise<Sql> {
  const zones = (await zonesInUse(context)).filter(({ today }) => today !== null)
  const inEachZone = zones.map((zone) =>
    charges({ where: isInZone(zone), through: sql`(${zone.today}::date + ${days}::int)` }),
  )
  return join(inEachZone, ' UNION ALL ')
}
