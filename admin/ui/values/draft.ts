// A draft holds values as their editors do: numbers as typed text, instants on the wall clock.
import type {
  FieldDescription,
  Scalar,
  Value,
  Values,
} from '../../../src/schema/declarations/description.js'
import type { RecordView } from '../../protocol/protocol.js'
import { toWallClock } from '../base/format.js'
import { locale } from '../base/language.js'
import { indentJson } from './json-text.js'
import { isNumeric, valueOf } from './record-values.js'
import { plainNumber } from './typed-number.js'

export const DECIMAL_MARK = (1.5).toLocaleString(locale).includes(',') ? ',' : '.'

export function draftOf(record: RecordView, fields: FieldDescription[]): Values {
  return mapFields(fields, (field) => toDraft(field, valueOf(record, field)))
}

export function draftsOf(fields: FieldDescription[], values: Values): Values {
  const given = fields.filter(({ name }) => name in values)
  return mapFields(given, (field) => toDraft(field, values[field.name] ?? null))
}

/** `given` holds what the address fills in, such as the parent of a new row. */
export function newDraft(fields: FieldDescription[], given = new URLSearchParams()): Values {
  return mapFields(fields, (field) => {
    if (field.widget === 'once') return randomUuid()
    const texts = given.getAll(field.name)
    const values = field.type === 'boolean' ? texts.map((text) => text === 'true') : texts
    if (values.length > 0) return toDraft(field, field.isList ? values : values[0]!)
    if ('suggestsToday' in field && field.suggestsToday)
      return toWallClock(new Date().toISOString()).slice(0, 10)
    return toDraft(field, field.initial ?? blank(field))
  })
}

function blank({ isList, type, nullable }: FieldDescription): Value {
  if (isList) return []
  return type === 'boolean' && !nullable ? false : null
}

function toDraft(field: FieldDescription, value: Value): Value {
  return mapItems(value, (item) => {
    if (typeof item === 'boolean' || field.type === 'bytes') return item
    if (field.type === 'instant') return toWallClock(String(item))
    return field.type === 'json' ? indentJson(String(item)) : String(item)
  })
}

/** Only what was changed is sent, so an untouched value cannot be rounded or overwritten. */
export function changesIn(fields: FieldDescription[], draft: Values, start: Values): Values {
  const changed = fields.filter(({ name }) => !isSame(draft[name], start[name]))
  return mapFields(changed, (field) => toSent(field, draft[field.name] ?? null))
}

/** A blank is left to the schema's default, unless staff have cleared that default. */
export function valuesIn(fields: FieldDescription[], draft: Values): Values {
  const given = fields.filter(({ name, initial }) => !isBlank(draft[name]) || !isBlank(initial))
  return mapFields(given, (field) => toSent(field, draft[field.name] ?? null))
}

function toSent(field: FieldDescription, value: Value): Value {
  return mapItems(value, (item) =>
    isNumeric(field) && typeof item === 'string' ? numberAsSent(item, field) : item,
  )
}

export function numberAsSent(typed: string, field: FieldDescription): string {
  return plainNumber(typed, DECIMAL_MARK, isWhole(field))
}

export function isWhole({ type }: FieldDescription): boolean {
  return type === 'integer' || type === 'bigint'
}

export function isBlank(value: Value | undefined): boolean {
  return value === undefined || value === null || (Array.isArray(value) && value.length === 0)
}

export function isSame(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other)
}

function mapFields(fields: FieldDescription[], pick: (field: FieldDescription) => Value): Values {
  return Object.fromEntries(fields.map((field) => [field.name, pick(field)]))
}

function mapItems(value: Value, change: (item: NonNullable<Scalar>) => Scalar): Value {
  // The items of a list may be lists.
  if (Array.isArray(value)) return value.map((item) => mapItems(item, change) as Scalar)
  return value === null ? null : change(value)
}

/** `crypto.randomUUID` is missing on plain http. */
function randomUuid(): string {
  const digit = (): number => crypto.getRandomValues(new Uint8Array(1))[0]! % 16
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (place) =>
    (place === 'x' ? digit() : 8 + (digit() % 4)).toString(16),
  )
}
