// What a developer's code hands over, in Duebook's terms.
import { flat, type Filter } from 'adminjs'
import type { Filters } from '../../src/reading/filters/filters.js'
import type { StoredRecord } from '../../src/reading/read.js'
import type { Field, Model } from '../../src/schema/catalog/model.js'
import type { Input } from '../../src/values/parse-changes.js'
import { inputOf } from '../requests/payload.js'
import { fieldsForCode } from './property.js'
import { rootOf } from './record.js'

/** AdminJS flattens lists and Json into keys such as `meta.size`. `before` keeps Json's other keys. */
export function inputFromCode(model: Model, params: object, before?: StoredRecord): Input {
  const fields = fieldsForCode(model)
  const plain: Input = {}
  const jsons = new Map<string, Input>()
  for (const [key, value] of Object.entries(params)) {
    const field = fields.get(rootOf(key))
    if (value === undefined) continue
    if (field?.type !== 'json' || field.isList || key === field.name)
      plain[key] = asPlain(field, value)
    else jsons.set(field.name, { ...jsons.get(field.name), [key]: value })
  }
  for (const [name, parts] of jsons) {
    const stored: unknown = JSON.parse(String(before?.values[name] ?? 'null'))
    const kept = typeof stored === 'object' && !Array.isArray(stored) ? stored : undefined
    const whole = Object.entries(parts).reduce(
      (so, [key, value]) => flat.set(so, key, value),
      kept ? flat.set({}, name, kept) : {},
    )
    plain[name] = flat.get(whole, name)
  }
  return inputOf(plain)
}

/** Dates, Decimals, BigInts and buffers become the text that keeps all of them. */
function asPlain(field: Field | undefined, value: unknown): unknown {
  if (!field || field.type === 'json') return value
  if (Array.isArray(value)) return value.map((item) => asPlain(field, item))
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64')
  if (value instanceof Date) {
    const text = Number.isNaN(value.getTime()) ? String(value) : value.toISOString()
    return field.type === 'date' ? text.replace(/T.*/, '') : text
  }
  const isDecimal =
    typeof value === 'object' && typeof (value as Input | null)?.toFixed === 'function'
  if (isDecimal) return (value as { toFixed(): string }).toFixed()
  return typeof value === 'bigint' ? String(value) : value
}

/** A range is `{ from, to }`. Duebook's other endings, such as `not`, may stand there too. */
export function filtersFromCode(model: Model, filter?: Filter | null): Filters {
  const fields = fieldsForCode(model)
  const filters: Filters = {}
  for (const { path, value } of Object.values(filter?.filters ?? {})) {
    const name = path.replace(/\.\d+$/, '')
    const isRange = value?.constructor === Object
    for (const [ending, part] of isRange ? Object.entries(value) : [['', value] as const]) {
      if (part === undefined) continue
      const key = part === null ? `${name}~~empty` : ending ? `${name}~~${ending}` : name
      const texts = [asPlain(fields.get(name), part ?? true)].flat().map(String)
      filters[key] = [filters[key] ?? [], texts].flat()
    }
  }
  return filters
}

/** The model as code sees it, for filters and orders on hidden fields. */
export function seenByCode(model: Model): Model {
  return { ...model, fields: fieldsForCode(model) }
}
