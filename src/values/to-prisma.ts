import { objectEnumValues } from '@prisma/client/runtime/client'
import type { Column, Model } from '../schema/catalog/model.js'
import type { Scalar, Value, Values } from '../schema/declarations/description.js'
import { isUnusual } from './unusual.js'

const { DbNull, JsonNull } = objectEnumValues.instances

export function forPrisma({ columns }: Model, values: Values): Record<string, unknown> {
  const data: Record<string, unknown> = {}
  for (const [name, value] of Object.entries(values)) {
    const column = columns.get(name)
    if (column) data[name] = toPrisma(column, value)
  }
  return data
}

function toPrisma(column: Column, value: Value): unknown {
  if (value === null && column.type === 'json') return DbNull
  if (value === 'null' && column.type === 'json') return JsonNull
  if (!Array.isArray(value) && isUnusual(column, value)) return standIn(column)
  if (!Array.isArray(value)) return scalarToPrisma(column, value)
  return survivesPrisma(column, value) ? value.map((item) => scalarToPrisma(column, item)) : []
}

/** Fills the column until SQL sets the true value. */
function standIn({ type }: Column): unknown {
  return type === 'decimal' ? 0 : new Date(0)
}

function scalarToPrisma({ type, sqlType }: Column, value: Scalar): unknown {
  if (value === null) return null
  const text = String(value)
  if (sqlType === 'bytea') {
    return type === 'bytes' ? Buffer.from(text, 'base64') : Buffer.from(text.slice(2), 'hex')
  }
  if (type === 'json') return hasPrismaKeys(text) ? {} : JSON.parse(text)
  if (type === 'bigint') return BigInt(text)
  if (type === 'float') return typeof value === 'number' ? value : 0
  if (type === 'date' || type === 'instant') return new Date(text)
  if (type === 'time') return new Date(`1970-01-01T${text.slice(0, 8)}Z`)
  return value
}

/** Prisma passes values through JavaScript's dates and numbers, which cannot hold all of them. */
export function inexactPart({ columns }: Model, values: Values): Values | undefined {
  const entries = Object.entries(values).filter(([name, value]) => {
    const column = columns.get(name)
    return column && !survivesPrisma(column, value)
  })
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

function survivesPrisma(column: Column, value: Value): boolean {
  if (isUnusual(column, value)) return false
  if (Array.isArray(value)) {
    return value.every((item) => column.type !== 'json' && survivesPrisma(column, item))
  }
  if (value === null) return true
  const text = String(value)
  switch (column.type) {
    case 'json':
      return column.sqlType === 'jsonb' && !hasPrismaKeys(text) && !/\d{16}|\d[.e]/i.test(text)
    case 'instant':
      return /^[1-9]\d{3}-.*\.\d{3}Z$/.test(text)
    case 'date':
      return /^[1-9]/.test(text)
    case 'time':
      return text.length === 8
    case 'float':
      return /^-?[\d.]{1,15}$/.test(text)
    default:
      return true
  }
}

/** Keys that Prisma's protocol, or JavaScript, gives a meaning of its own. */
function hasPrismaKeys(json: string): boolean {
  return /"(\$type|__proto__|toJSON|prisma__type|constructor)"/.test(json)
}

/** For the columns of a key, as Prisma returns them. */
export function fromPrisma({ type }: Column, value: unknown): Scalar {
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString('hex')}`
  if (value instanceof Date) {
    const iso = value.toISOString()
    return type === 'date' ? iso.slice(0, 10) : type === 'time' ? iso.slice(11, 19) : iso
  }
  return type === 'bigint' || type === 'decimal' ? String(value) : (value as Scalar)
}
