// Values go to and from PostgreSQL as text, which loses nothing.
import { raw, sql, type Sql } from '../database/sql.js'
import type { Column, ComputedField } from '../schema/catalog/model.js'
import type { Scalar, Value } from '../schema/declarations/description.js'
import { plainDecimal } from './numbers.js'
import { instantFromStored } from './times.js'
import { mapItems } from './unusual.js'

type Readable = Column | ComputedField
export type StoredText = string | null | (string | null)[]

/** Bytes are read as their size: only a download fetches them. */
export function asText(field: Readable, value: Sql): Sql {
  const list = raw(field.isList ? '[]' : '')
  if (field.type === 'bytes') {
    return field.isList
      ? sql`ARRAY(SELECT octet_length(_item)::text FROM unnest(${value}) _item)`
      : sql`octet_length(${value})::text`
  }
  if (field.type === 'decimal') return sql`${value}::numeric${list}::text${list}`
  if (field.type === 'date') return sql`${value}::date${list}::text${list}`
  if (field.kind === 'column' && field.sqlType === 'inet' && !field.isList)
    return sql`abbrev(${value})`
  return sql`${value}::text${list}`
}

export function fromStored(field: Readable, text: StoredText): Value {
  if (!field.isList) return scalarFromStored(field, text as string | null)
  return Array.isArray(text) ? mapItems(text, (item) => scalarFromStored(field, item)) : []
}

export function scalarFromStored(field: Readable, text: string | null): Scalar {
  if (text === null) return null
  switch (field.type) {
    case 'integer':
    case 'bytes':
      return Number(text)
    case 'float':
      return Number.isFinite(Number(text)) ? Number(text) : text
    case 'decimal':
      return plainDecimal(text) ?? text
    case 'boolean':
      return text === 'true'
    case 'instant':
      return instantFromStored(text)
    case 'enum':
      return field.kind === 'column' ? nameOfStored(field, text) : text
    default:
      return text
  }
}

function nameOfStored({ stored = new Map<string, string>() }: Column, text: string): string {
  for (const [name, value] of stored) if (value === text) return name
  return text
}

export function toStored(field: Readable, value: Value): StoredText {
  if (Array.isArray(value)) return mapItems(value, (item) => scalarToStored(field, item))
  return scalarToStored(field, value)
}

export function scalarToStored(field: Readable, value: Scalar): string | null {
  if (value === null) return null
  const text = String(value)
  if (field.type === 'bytes') return `\\x${Buffer.from(text, 'base64').toString('hex')}`
  return (field.kind === 'column' && field.stored?.get(text)) || text
}

/** The text that a cast to the column's type reads, for a list too. */
export function literalOf(column: Column, value: Value): string | null {
  const item = (text: StoredText): string => {
    if (Array.isArray(text)) return `{${text.map(item).join()}}`
    return text === null ? 'NULL' : `"${text.replace(/["\\]/g, '\\$&')}"`
  }
  const text = toStored(column, value)
  return Array.isArray(text) ? item(text) : text
}

/** The column's type, or with `[]` a list of it, for a cast. */
export function castOf(column: Column, asList = column.isList): Sql {
  return raw(asList ? `${column.sqlType}[]` : column.sqlType)
}
