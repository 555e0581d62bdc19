import { isIP } from 'node:net'
import { Refusal } from '../base/refusal.js'
import { listed } from '../base/words.js'
import type { Column } from '../schema/catalog/model.js'
import type { FieldDescription, Scalar, Value } from '../schema/declarations/description.js'
import { parseDecimal, parseFloating, parseWhole } from './numbers.js'
import { parseDate, parseInstant, parseTime } from './times.js'

export type Parsable = Pick<FieldDescription, 'type'> &
  Partial<
    Pick<FieldDescription, 'isList' | 'maxLength' | 'choices'> & Pick<Column, 'sqlType' | 'native'>
  >

const MOST_ITEMS = 10_000
const DEEPEST_JSON = 200
const CHOICES_NAMED = 12
const UUID = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/i
const YES = /^(true|t|yes|y|on|1)$/i
const NO = /^(false|f|no|n|off|0)$/i
// Prisma's own choice for a Decimal that names no native type.
const DEFAULT_DECIMAL = [65, 30]

/** Gives the value in the one form in which it is also read back, or refuses in a sentence. */
export function parseValue(field: Parsable, given: unknown, timeZone: string): Value {
  if (!field.isList) return parseScalar(field, given, timeZone)
  const items: unknown[] =
    given === null || given === '' ? [] : Array.isArray(given) ? given : [given]
  if (items.length > MOST_ITEMS) {
    throw new Refusal(`A list can hold at most ${MOST_ITEMS.toLocaleString('en')} items.`)
  }
  return items.map((item) => {
    const value = parseScalar(field, item, timeZone)
    if (value === null) throw new Refusal('Fill in or remove the empty item.')
    return value
  })
}

export function parseScalar(field: Parsable, given: unknown, timeZone: string): Scalar {
  if (given === null || given === undefined) return null
  if (field.type === 'json') return parseJson(given)
  if (typeof given === 'object') throw new Refusal('Give one plain value here.')
  if (field.type === 'text') return parseText(field, String(given))
  if (
    typeof given === 'number' &&
    field.type !== 'float' &&
    Math.abs(given) > Number.MAX_SAFE_INTEGER
  ) {
    throw new Refusal('This number is too large to be exact. Send it as text.')
  }
  const text = field.type === 'reference' ? storable(String(given)) : storable(String(given)).trim()
  return text === '' ? null : parseTyped(field, text, timeZone)
}

function parseTyped(field: Parsable, text: string, timeZone: string): Scalar {
  switch (field.type) {
    case 'integer':
      return Number(parseWhole(text, field.sqlType))
    case 'bigint':
      return parseWhole(text)
    case 'decimal':
      return parseDecimal(text, digitsOf(field))
    case 'float':
      return parseFloating(text, field.sqlType)
    case 'boolean':
      if (YES.test(text) || NO.test(text)) return YES.test(text)
      throw new Refusal('Choose yes or no.')
    case 'date':
      return parseDate(text)
    case 'time':
      return parseTime(text, field.sqlType === 'timetz')
    case 'instant':
      return parseInstant(text, timeZone)
    case 'uuid':
      if (UUID.test(text)) return text.toLowerCase().replace(UUID, '$1-$2-$3-$4-$5')
      throw new Refusal(
        'Enter a UUID: 32 hex digits, such as 123e4567-e89b-12d3-a456-426614174000.',
      )
    case 'bytes':
      if (!/[^A-Za-z\d+/]/.test(text.replace(/={1,2}$/, '')) && text.length % 4 === 0) return text
      throw new Refusal('Send the file as base64 text.')
    case 'enum':
      return parseChoice(field, text)
    default:
      return text
  }
}

function digitsOf({ sqlType, native }: Parsable): number[] | undefined {
  if (sqlType === 'money') return [19, 2]
  return sqlType === undefined ? undefined : (native?.args ?? DEFAULT_DECIMAL)
}

function parseText(field: Parsable, text: string): string | null {
  if (field.choices) return text === '' ? null : parseChoice(field, text)
  if (field.sqlType === 'inet') return parseAddress(text.trim())
  const { maxLength = Infinity } = field
  // PostgreSQL counts characters, where JavaScript counts an emoji as two.
  const length = text.length > maxLength ? text.replace(/[\uDC00-\uDFFF]/g, '').length : 0
  if (length > maxLength) {
    throw new Refusal(
      `Use at most ${maxLength} characters. This has ${length.toLocaleString('en')}.`,
    )
  }
  return storable(text)
}

function parseAddress(text: string): string | null {
  if (text === '' || isIP(text.replace(/\/\d{1,3}$/, ''))) return text || null
  throw new Refusal('Enter a network address, such as 192.0.2.1.')
}

function parseChoice({ choices }: Parsable, text: string): string {
  if (!choices || choices.some(({ value }) => value === text)) return text
  if (choices.length > CHOICES_NAMED) throw new Refusal('Choose one of the listed values.')
  throw new Refusal(
    `Choose ${listed(
      choices.map(({ value }) => value),
      'disjunction',
    )}.`,
  )
}

/** Text is JSON source, kept as typed so that no digit is lost. Anything else is the value itself. */
function parseJson(given: unknown): string | null {
  if (typeof given === 'string' && given.trim() === '') return null
  checkJson(typeof given === 'string' ? readJson(given) : given, 0)
  return typeof given === 'string' ? given : JSON.stringify(given)
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new Refusal(`This is not valid JSON: ${(error as Error).message}`)
  }
}

function checkJson(value: unknown, depth: number): void {
  if (depth > DEEPEST_JSON) throw new Refusal(`JSON can nest at most ${DEEPEST_JSON} levels deep.`)
  if (typeof value === 'string') storable(value)
  if (typeof value !== 'object' || value === null) return
  for (const [key, item] of Object.entries(value)) {
    storable(key)
    checkJson(item, depth + 1)
  }
}

export function storable(text: string): string {
  if (text.includes('\0') || /\p{Surrogate}/u.test(text)) {
    throw new Refusal('This holds a character that cannot be stored, such as NUL.')
  }
  return text
}
