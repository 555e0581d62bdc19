import { sql, type Sql } from './sql.js'

/** Time as SQL, so that every process agrees with the database about what is due. */
export interface Clock {
  /** A `timestamptz`. */
  now: Sql
  /** The date in the organisation's zone. */
  today: Sql
  timeZone: string
}

export function clockAt(timeZone: string, asOf?: string): Clock {
  const now = asOf === undefined ? sql`duebook.now()` : sql`${asOf}::timestamptz`
  return { now, today: sql`(${now} AT TIME ZONE ${timeZone}::text)::date`, timeZone }
}
