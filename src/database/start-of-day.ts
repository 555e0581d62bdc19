import type { Clock } from './clock.js'
import { sql, type Sql } from './sql.js'

/** The instant at which a date begins in the organisation's zone. */
export function startOfDay({ timeZone }: Pick<Clock, 'timeZone'>, date: Sql): Sql {
  return sql`((${date})::timestamp AT TIME ZONE ${timeZone}::text)`
}
