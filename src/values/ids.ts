import { Refusal } from '../base/refusal.js'
import { allOf, anyOf, join, sql, type Sql } from '../database/sql.js'
import type { Column, Model } from '../schema/catalog/model.js'
import { columnOf, type Row, type Where } from '../schema/catalog/row.js'
import type { Scalar, Values } from '../schema/declarations/description.js'
import { asText, castOf, scalarFromStored, scalarToStored } from './stored.js'
import { parseAnyScalar } from './unusual.js'

// What is safe in a path, and in a list with commas. Any other key is `~` and base64url of JSON.
const PLAIN_ID = /^(?!\.+$)[\p{L}\d_@.:+-]+$/u

/** The texts that a row's id is made from. A key that holds a secret is known by its hash. */
export function idParts(row: Row): Sql {
  const texts = row.model.key.map((column) => asText(column, columnOf(row, column)))
  const parts = sql`ARRAY[${join(texts)}]`
  return hasSecretKey(row.model)
    ? sql`ARRAY[encode(sha256(convert_to(${parts}::text, 'UTF8')), 'hex')]`
    : parts
}

export function idFrom(model: Model, parts: (string | null)[]): string {
  if (hasSecretKey(model)) return parts.join()
  return idOfKey(model.key.map((column, index) => scalarFromStored(column, parts[index] ?? null)))
}

export function idOfKey(key: Scalar[]): string {
  const [only] = key
  if (key.length === 1 && only !== null && PLAIN_ID.test(String(only))) return String(only)
  return `~${Buffer.from(JSON.stringify(key)).toString('base64url')}`
}

/** An id as a reference holds it: a number where the key is one. */
export function referenceValue(target: Model, id: string): Scalar {
  return target.key.length === 1 && target.key[0]?.type === 'integer' ? Number(id) : id
}

/** The id in its one true spelling, or nothing when no record can have it. */
export function canonicalId(model: Model, id: string): string | undefined {
  if (hasSecretKey(model)) return /^[\da-f]{64}$/.test(id) ? id : undefined
  const key = keyOfId(model, id)
  return key && idOfKey(key)
}

export function withIds(model: Model, ids: string[]): Where {
  if (hasSecretKey(model)) {
    return (row) => sql`(${idParts(row)})[1] = ANY (${ids.filter((id) => canonicalId(model, id))})`
  }
  const keys = ids.map((id) => keyOfId(model, id)).filter((key) => key !== undefined)
  return withValues(model.key, keys)
}

export function among(model: Model, records: { id: string }[]): Where {
  return withIds(
    model,
    records.map(({ id }) => id),
  )
}

/** The rows that these are the values of. */
export function withKeysOf(model: Model, records: Values[]): Where {
  const keys = records.map((values) => model.key.map(({ name }) => values[name] as Scalar))
  return withValues(model.key, keys)
}

/** The rows whose `columns` hold one of the tuples. */
function withValues(columns: Column[], tuples: Scalar[][]): Where {
  const lists = columns.map((column, index) =>
    tuples.map((tuple) => scalarToStored(column, tuple[index] ?? null)),
  )
  return (row) => {
    const own = columns.map((column) => columnOf(row, column))
    // Only a view is keyed by columns that can be empty.
    if (row.model.isView && lists.some((list) => list.includes(null))) {
      const same = (at: number): Sql =>
        allOf(own.map((column, index) => sql`${column} IS NOT DISTINCT FROM ${lists[index]?.[at]}`))
      return anyOf(tuples.map((_, at) => same(at)))
    }
    if (own.length === 1) return sql`${own[0]} = ANY (${lists[0]})`
    const arrays = columns.map((column, index) => sql`${lists[index]}::${castOf(column, true)}`)
    return sql`(${join(own)}) IN (SELECT * FROM unnest(${join(arrays)}))`
  }
}

function keyOfId(model: Model, id: string): Scalar[] | undefined {
  const parts = decoded(id) ?? [id]
  if (parts.length !== model.key.length) return undefined
  try {
    return model.key.map((column, index) => parseAnyScalar(column, parts[index], 'UTC'))
  } catch (error) {
    if (error instanceof Refusal) return undefined
    throw error
  }
}

function decoded(id: string): unknown[] | undefined {
  if (!id.startsWith('~')) return undefined
  try {
    const parts: unknown = JSON.parse(Buffer.from(id.slice(1), 'base64url').toString())
    return Array.isArray(parts) ? parts : undefined
  } catch {
    return undefined
  }
}

function hasSecretKey(model: Model): boolean {
  return model.key.some((column) => column.isSecret)
}
