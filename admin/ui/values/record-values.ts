import type {
  FieldDescription,
  Scalar,
  Value,
} from '../../../src/schema/declarations/description.js'
import type { RecordView } from '../../protocol/protocol.js'

/** Gathers a list from the flattened `tags.0`, `tags.1`. */
export function valueOf({ params }: RecordView, { name, isList }: FieldDescription): Value {
  if (!isList) return params[name] ?? null
  const items: Scalar[] = []
  while (`${name}.${items.length}` in params)
    items.push(params[`${name}.${items.length}`] as Scalar)
  return items
}

/** The titles of a reference's targets, by id. */
export function titlesOf(record: RecordView, { name }: FieldDescription): Record<string, string> {
  const keys = Object.keys(record.populated).filter(
    (key) => key === name || key.startsWith(`${name}.`),
  )
  return Object.fromEntries(
    keys.map((key) => [String(record.params[key]), record.populated[key]?.title ?? '']),
  )
}

export function isNumeric({ type, choices }: FieldDescription): boolean {
  return !choices && ['integer', 'bigint', 'float', 'decimal'].includes(type)
}

export const COLOR = /^#([0-9a-f]{3}|[0-9a-f]{6})$/i
