import { Refusal } from '../../src/base/refusal.js'
import type { Input } from '../../src/values/parse-changes.js'

// What AdminJS's own forms send for values that a form field cannot hold.
const FORM_VALUES = new Map<unknown, unknown>([
  ['__FORM_VALUE_NULL__', null],
  ['__FORM_VALUE_EMPTY_ARRAY__', []],
  ['__FORM_VALUE_EMPTY_OBJECT__', {}],
])
const FLATTENED = /^([^.]+)\.(\d{1,6})(?:\.(.+))?$/s

/** Takes JSON as it is, and gathers a form's `tags.0` and `projects.0.name` into lists. */
export function inputOf(body: unknown = {}): Input {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) {
    throw new Refusal('Send the values as a JSON object or as form fields.')
  }
  const input = Object.create(null) as Input
  const lists = new Map<string, Map<number, unknown>>()
  for (const [key, given] of Object.entries(body)) {
    const value: unknown = FORM_VALUES.has(given) ? FORM_VALUES.get(given) : given
    const [, name, index, field] = FLATTENED.exec(key) ?? []
    if (name === undefined) input[key] = value
    else {
      const items = lists.get(name) ?? new Map<number, unknown>()
      const row = items.get(Number(index))
      const item =
        field === undefined ? value : { ...(typeof row === 'object' ? row : {}), [field]: value }
      lists.set(name, items.set(Number(index), item))
    }
  }
  for (const [name, items] of lists) {
    input[name] ??= [...items].sort(([one], [other]) => one - other).map(([, item]) => item)
  }
  disarm(input)
  return input
}

/**
 * `String()` throws for an object with a member named `toString`. Such an object cannot be refused,
 * since a Json field may hold it, so it gets the text of any other object.
 */
function disarm(input: Input): void {
  const values = Object.values(input)
  for (const value of values) {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) continue
    if (Object.hasOwn(value, 'toString') && !(Symbol.toPrimitive in value)) {
      Object.defineProperty(value, Symbol.toPrimitive, { value: () => '[object Object]' })
    }
    for (const inner of Object.values(value)) values.push(inner)
  }
}
