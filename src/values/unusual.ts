// What PostgreSQL holds and a form does not offer: infinity, NaN, days before the year 1 or after
// 9999, a list with gaps, a list of lists. Each is spelt as it is read back.
import { Refusal } from '../base/refusal.js'
import type { Scalar, Value } from '../schema/declarations/description.js'
import { parseScalar, type Parsable } from './parse.js'

const FAR_DAY =
  /^(\d{4}|[1-9]\d{4,6})-(\d\d)-(\d\d)( (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?)?(?:\+00)?( BC)?$/
const ODD_ZONE =
  /^(([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,6})?|24:00:00)[+-](0\d|1[0-5])(:[0-5]\d){0,2}$/
const LAST_YEAR = { date: 5_874_897, instant: 294_276, beforeChrist: 4713 }
const MOST_DIMENSIONS = 6

/** As `parseValue`, for a value that has been in the database: in an export, a key or an undo. */
export function parseAnyValue(field: Parsable, given: unknown, timeZone: string): Value {
  const parse = (item: unknown): Scalar => parseAnyScalar(field, item, timeZone)
  if (!field.isList) return parse(given)
  const items: unknown[] =
    given === null || given === '' ? [] : Array.isArray(given) ? given : [given]
  if (field.type === 'json' && !isGridOfJson(items)) return items.map(parse)
  if (!sizesOf(items)) throw new Refusal('The lists in a list must all have the same length.')
  return mapItems(items, (item) => {
    const value = parse(item)
    if (value === null && item !== null) throw new Refusal('Fill in or remove the empty item.')
    return value
  })
}

export function parseAnyScalar(field: Parsable, given: unknown, timeZone: string): Scalar {
  return unusualScalar(field, given) ?? parseScalar(field, given, timeZone)
}

export function isUnusual(field: Parsable, value: Value): boolean {
  if (!Array.isArray(value)) return unusualScalar(field, value) !== undefined
  return value.some((item) => item === null || Array.isArray(item) || isUnusual(field, item))
}

/** Keeps the shape of a list of lists, which the type `Value` does not spell out. */
export function mapItems<Item, Result>(items: Item[], change: (item: Item) => Result): Result[] {
  return items.map((item) =>
    Array.isArray(item) ? (mapItems(item as Item[], change) as Result) : change(item),
  )
}

/** Json travels as its source, so lists of sources are a dimension, and other lists are Json. */
export function isGridOfJson(items: unknown[]): boolean {
  if (!Array.isArray(items[0]) || !sizesOf(items)) return false
  try {
    return items
      .flat(MOST_DIMENSIONS)
      .every((item) => item === null || (typeof item === 'string' && [JSON.parse(item)]))
  } catch {
    return false
  }
}

/** Nothing for lists that are ragged, empty inside, or deeper than PostgreSQL takes. */
function sizesOf(items: unknown[], depth = 1): string | undefined {
  if (depth > MOST_DIMENSIONS || (depth > 1 && items.length === 0)) return undefined
  const inner = new Set(items.map((item) => (Array.isArray(item) ? sizesOf(item, depth + 1) : '')))
  return inner.size > 1 || inner.has(undefined) ? undefined : [items.length, ...inner].join()
}

function unusualScalar({ type, sqlType, native }: Parsable, given: unknown): string | undefined {
  if (typeof given !== 'string') return undefined
  switch (type) {
    case 'decimal': {
      const takesInfinity = native?.args.length !== 2 && /^-?Infinity$/.test(given)
      return sqlType !== 'money' && (given === 'NaN' || takesInfinity) ? given : undefined
    }
    case 'time':
      if (sqlType !== 'timetz') return given === '24:00:00' ? given : undefined
      return ODD_ZONE.test(given) && /^24|[+-].{8}$/.test(given) ? given : undefined
    case 'date':
    case 'instant':
      return /^-?infinity$/i.test(given) ? given.toLowerCase() : farDay(given, type, sqlType)
    default:
      return undefined
  }
}

function farDay(text: string, type: 'date' | 'instant', sqlType?: string): string | undefined {
  const [, digits = '', month, day, time, era = ''] = FAR_DAY.exec(text) ?? []
  const year = Number(digits)
  const fits = era ? year <= LAST_YEAR.beforeChrist : year > 9999 && year <= LAST_YEAR[type]
  if (year === 0 || !fits || (type === 'date' && time)) return undefined
  // The calendar repeats after 400 years, and 1 BC is its year 0.
  const alike = `${2400 + ((era ? 1 - year : year) % 400)}-${month}-${day}`
  if (!new Date(alike).toJSON()?.startsWith(alike)) return undefined
  const clock = type === 'date' ? '' : (time ?? ' 00:00:00')
  return `${digits}-${month}-${day}${clock}${sqlType === 'timestamptz' ? '+00' : ''}${era}`
}
