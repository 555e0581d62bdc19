export type DateOrder = 'dmy' | 'mdy'

const LANGUAGES = ['en', 'es', 'de', 'fr', 'it', 'pt', 'nl']
const ISO = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\d(?:\.\d+)?Z)?$/
const CLOCK =
  /(?:^|,? (?:at )?|T)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.? ?m\.?)? ?(Z|UTC|GMT)?([+-]\d\d(?::?\d\d)?)?$/i
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[.日]?|(\d\d)(\d\d))$/
const YEAR_LAST = /^(\d{1,2})[-/. ] ?(\d{1,2})[-/. ] ?(\d{4}|\d\d)$/
const SERIAL = /^\d{5}(?:[.,]\d+)?$/
const DAY_MS = 86_400_000
const DAYS_TO_1970 = 25_569
const LAST_SERIAL = 2_958_466
const LONGEST = 80
const SHORT_DAY = 'YY-MM-DD'.length
/** A year of two digits is the last such up to this day. */
export const LATEST_DAY = '2044-12-31'

let words: Map<string, number> | undefined

/** The order that a date shows, or `either` for one such as 03/04/2026. */
export function orderOf(text: string): DateOrder | 'either' | undefined {
  if (ISO.test(text)) return undefined
  const [, first, second] = (YEAR_LAST.exec(split(text).day) ?? []).map(Number)
  if (!first || !second || first === second || (first > 12 && second > 12)) return undefined
  return first > 12 ? 'dmy' : second > 12 ? 'mdy' : 'either'
}

export function hasShortYear(text: string): boolean {
  return !ISO.test(text) && dayOf(split(text).day, 'dmy')?.length === SHORT_DAY
}

function withCentury(day: string, latest: string): string {
  const century = Number(latest.slice(0, 2))
  return `${century}${day}` > latest ? `${century - 1}${day}` : `${century}${day}`
}

/** ISO 8601. What is no date comes back as it was, for the field to refuse. */
export function readDate(
  text: string,
  type: 'date' | 'time' | 'instant',
  order: DateOrder,
  latest = LATEST_DAY,
): string {
  if (ISO.test(text) && (type === 'instant' || text.length === 10)) return text
  const serial = SERIAL.test(text) ? fromSerial(Number(text.replace(',', '.'))) : undefined
  const { day, time, zone } = split(serial ?? text)
  if (type === 'time') return time && (!day || dayOf(day, order)) ? time + zone : text
  const written = dayOf(day, order)
  if (written === undefined) return text
  const date = written.length === SHORT_DAY ? withCentury(written, latest) : written
  if (type === 'instant') return time ? `${date}T${time}${zone}` : date
  // With a zone, the day depends on where it is read.
  return zone && /[1-9]/.test(time) ? text : date
}

/** A spreadsheet's count of days. Below one it is a time of day. */
export function fromSerial(serial: number): string | undefined {
  if (!(serial >= 0 && serial < LAST_SERIAL)) return undefined
  // Excel counts a 29 February 1900, which there never was.
  const days = serial - DAYS_TO_1970 + (serial < 60 ? 1 : 0)
  const iso = new Date(Math.round(days * DAY_MS)).toISOString().replace(/(\.000)?Z$/, '')
  return serial < 1 ? iso.slice(11) : iso.replace('T00:00:00', (zero) => (iso[19] ? zero : ''))
}

function split(given: string): { day: string; time: string; zone: string } {
  const text = given.length > LONGEST ? '' : given.normalize('NFKC')
  const clock = CLOCK.exec(text)
  if (!clock) return { day: text, time: '', zone: '' }
  const [, hours = '', minutes, seconds = '00', fraction, half, utc, offset] = clock
  const isAfternoon = half?.toLowerCase() === 'p'
  const hour = half && Number(hours) <= 12 ? (Number(hours) % 12) + (isAfternoon ? 12 : 0) : hours
  const time = `${two(hour)}:${minutes}:${seconds}${fraction ? `.${fraction.slice(0, 6)}` : ''}`
  return { day: text.slice(0, clock.index).trim(), time, zone: offset ?? (utc ? 'Z' : '') }
}

function dayOf(text: string, order: DateOrder): string | undefined {
  const [, year, month, day, tightMonth, tightDay] = YEAR_FIRST.exec(text) ?? []
  if (year) return iso(year, month ?? tightMonth ?? '', day ?? tightDay ?? '')
  const [, first = '', second = '', last] = YEAR_LAST.exec(text) ?? []
  if (last) return order === 'dmy' ? iso(last, second, first) : iso(last, first, second)
  return withMonthName(text)
}

/** "3 March 2026", "Tue, Mar 3rd, 2026", "03-Mar-26", "3 de marzo de 2026". */
function withMonthName(text: string): string | undefined {
  words ??= calendarWords()
  const parts = bare(text).match(/\p{L}+|\d+/gu) ?? []
  const numbers = parts.filter((part) => /^\d/.test(part))
  const meanings = parts.filter((part) => !/^\d/.test(part)).map((part) => words?.get(part))
  // "mar" is Tuesday too, so the last word that can be a month is the month.
  const month = meanings.findLast(Boolean)
  const [day = '', year = ''] = numbers[0]?.length === 4 ? numbers.toReversed() : numbers
  if (!month || meanings.includes(undefined) || numbers.length !== 2) return undefined
  return /^\d\d?$/.test(day) && /^(\d\d){1,2}$/.test(year) ? iso(year, month, day) : undefined
}

/** Months by their number, and words that add nothing as 0. */
function calendarWords(): Map<string, number> {
  const known = new Map(['st', 'nd', 'rd', 'th', 'er', 'of', 'de'].map((word) => [word, 0]))
  for (const part of ['weekday', 'month']) {
    for (const language of LANGUAGES) {
      for (const length of ['long', 'short']) {
        const { format } = new Intl.DateTimeFormat(language, { [part]: length, timeZone: 'UTC' })
        for (let month = 1; month <= 12; month++) {
          const name = bare(format(Date.UTC(2001, month - 1, 1)))
          for (const word of name.split('-')) known.set(word, part === 'month' ? month : 0)
        }
      }
    }
  }
  return known.set('mrz', 3)
}

function bare(text: string): string {
  return text
    .normalize('NFD')
    .replace(/\p{M}|\.$/gu, '')
    .toLowerCase()
}

function iso(year: string, month: string | number, day: string): string {
  return `${year}-${two(month)}-${two(day)}`
}

function two(number: string | number): string {
  return String(number).padStart(2, '0')
}
