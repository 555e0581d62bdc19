import { sql, type Sql } from '../../../index.js'

/** The price in force on a day. */
export function priceOn(day: Sql, plan: { id: Sql; price: Sql }): Sql {
  return sql`coalesce((
    SELECT dated.price FROM "PlanPrice" dated WHERE dated."planId" = ${plan.id} AND dated."startsOn" <= ${day}
    ORDER BY dated."startsOn" DESC LIMIT 1
  ), ${plan.price})`
}
