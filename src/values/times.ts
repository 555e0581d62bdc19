import { Temporal } from 'temporal-polyfill'
import { Refusal } from '../base/refusal.js'

const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ]00:00(?::00(?:\.0+)?)?Z?)?$/
const TIME =
  /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6}))?)?(Z|[+-](?:0\d|1[0-5])(?::?[0-5]\d)?)?$/
const INSTANT =
  /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::[0-5]\d(?:\.\d{1,6})?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i
const SIMPLE_TIME = /^((?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)(\.\d{3})?(Z)?$/
const STORED_INSTANT = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d+))?(?:\+00)?$/

export function parseDate(text: string): string {
  const date = DATE.exec(text)?.[1]
  if (date === undefined) throw new Refusal('Enter a date as YYYY-MM-DD.')
  const instant = new Date(`${date}T00:00Z`)
  if (date < '0001' || Number.isNaN(instant.getTime()) || !instant.toISOString().startsWith(date)) {
    throw new Refusal(`The calendar has no day ${date}.`)
  }
  return date
}

export function parseTime(text: string, hasZone: boolean): string {
  const [, hours, minutes, seconds = '00', fraction = '', zone] = TIME.exec(text) ?? []
  if (hours === undefined || (zone && !hasZone)) {
    throw new Refusal('Enter a time as HH:MM or HH:MM:SS.')
  }
  const exact = `.${fraction}`.replace(/\.?0*$/, '')
  const offset = hasZone ? (zone ?? 'Z').replace('Z', '+00') : ''
  return `${hours.padStart(2, '0')}:${minutes}:${seconds}${exact}${offset}`
}

/** A time without an offset is read in `timeZone`. One that occurs twice means the first. */
export function parseInstant(text: string, timeZone: string): string {
  const match = INSTANT.exec(text)
  if (!match) throw new Refusal('Enter a date and a time, such as 2026-03-01 14:30.')
  parseDate(text.slice(0, 10))
  // Temporal is slow enough to matter in an import, and UTC needs none of it.
  const [, time, fraction = '.000', zone] = SIMPLE_TIME.exec(text.slice(11)) ?? []
  if (time && (zone || timeZone === 'UTC')) return `${text.slice(0, 10)}T${time}${fraction}Z`
  const instant = withinCalendar(() =>
    match[1] ? Temporal.Instant.from(text) : inZone(text, timeZone),
  )
  const iso = instant.toString({ fractionalSecondDigits: 6 }).replace(/000Z$/, 'Z')
  if (!/^(?!0000)\d{4}-/.test(iso)) throw new Refusal('Enter a year from 1 to 9999.')
  return iso
}

function withinCalendar(read: () => Temporal.Instant): Temporal.Instant {
  try {
    return read()
  } catch (error) {
    throw error instanceof RangeError ? new Refusal('The clock has no such time.') : error
  }
}

function inZone(text: string, timeZone: string): Temporal.Instant {
  const local = Temporal.PlainDateTime.from(text)
  const zoned = local.toZonedDateTime(timeZone)
  if (text.length > 10 && !zoned.toPlainDateTime().equals(local)) {
    throw new Refusal(`That time does not exist in ${timeZone}, because the clocks go forward.`)
  }
  return zoned.toInstant()
}

/** PostgreSQL's text in UTC as ISO 8601, with microseconds only where there are any. */
export function instantFromStored(text: string): string {
  const [, date, time, fraction = ''] = STORED_INSTANT.exec(text) ?? []
  return date ? `${date}T${time}.${fraction.padEnd(fraction.length > 3 ? 6 : 3, '0')}Z` : text
}
