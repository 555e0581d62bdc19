// Node and PostgreSQL each have a copy of the time zone database, and Duebook reckons in both.
import { Refusal } from '../base/refusal.js'
import type { Queryable } from './queryable.js'
import { sql } from './sql.js'

const UNKNOWN_ZONE = '22023'
const WEEK_SECONDS = 7 * 86_400
const WEEKS_BACK = 52
const WEEKS_AHEAD = 104

/** Gives the server's name for the zone. Many servers lack old ones, such as Asia/Calcutta. */
export async function zoneOnServer(db: Queryable, timeZone: string): Promise<string> {
  try {
    await db.query(sql`SELECT now() AT TIME ZONE ${timeZone}::text`)
    return timeZone
  } catch (cause) {
    if ((cause as { code?: string }).code !== UNKNOWN_ZONE) throw cause
    const known = await db.query<{ name: string }>(sql`
      SELECT name FROM pg_timezone_names WHERE name LIKE '%/%' ORDER BY name COLLATE "C"`)
    const wanted = canonical(timeZone)
    const same = known.find(({ name }) => canonical(name) === wanted)
    if (same) return same.name
    throw new Refusal(`The database does not know the DUEBOOK_TIME_ZONE ${timeZone}.`, { cause })
  }
}

function canonical(timeZone: string): string | undefined {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone
  } catch {
    return undefined
  }
}

export async function zoneNotices(db: Queryable, timeZone: string): Promise<string[]> {
  if (timeZone === 'UTC') return []
  const samples = await db.query<{ at: Date; local: string }>(sql`
    SELECT at, to_char(at AT TIME ZONE ${timeZone}::text, 'HH24:MI') AS local
    FROM generate_series(${-WEEKS_BACK}::int, ${WEEKS_AHEAD}::int) week,
      LATERAL (SELECT date_trunc('hour', now()) + make_interval(secs => week * ${WEEK_SECONDS}::int) AS at) sample
    ORDER BY week`)
  const clock = new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'short' })
  const first = samples.find(({ at, local }) => clock.format(at) !== local)
  if (!first) return []
  const day = first.at.toISOString().slice(0, 10)
  return [
    `Node.js and PostgreSQL have different rules for ${timeZone}: on ${day}, ${clock.format(first.at)} in one is ${first.local} in the other. Times may be shown and billed that much apart. Update both Node.js (its zone data is ${process.versions.tz}) and the server's tzdata or PostgreSQL.`,
  ]
}
