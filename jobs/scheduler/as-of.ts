import { Temporal } from 'temporal-polyfill'
import { sql } from '../../src/database/sql.js'
import type { Context } from '../../src/schema/declarations/context.js'

/** Reads an ISO instant. A date or a time with no offset is read in the organisation's zone. */
export function parseAsOf(text: string, timeZone: string): string | undefined {
  if (!/^\d{4}-\d\d-\d\d/.test(text)) return undefined
  try {
    const instant = /[T ].*[Z+-]/i.test(text)
      ? Temporal.Instant.from(text)
      : Temporal.PlainDateTime.from(text).toZonedDateTime(timeZone).toInstant()
    // PostgreSQL reads neither a year 0 nor a signed year.
    return /^(?!0000)\d{4}-/.test(instant.toString()) ? instant.toString() : undefined
  } catch {
    return undefined
  }
}

export async function isInFuture({ db, now }: Context, instant: string): Promise<boolean> {
  const rows = await db.query(sql`SELECT WHERE ${instant}::timestamptz > ${now}`)
  return rows.length > 0
}
