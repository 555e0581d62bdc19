// Texts that staff write for many members, with words in braces that differ for each.
import { Refusal, type Values } from '../../index.js'

const PLACEHOLDER = /\{([^{}]*)\}/g

export function inBraces(names: readonly string[]): string {
  return names.map((name) => `{${name}}`).join(', ')
}

export function checkPlaceholders(
  changes: Values,
  fields: string[],
  names: readonly string[],
): void {
  const faults = fields.flatMap((field) => {
    const found = [...String(changes[field] ?? '').matchAll(PLACEHOLDER)]
    const unknown = found.find(([, name = '']) => !names.includes(name))?.[0]
    return unknown
      ? [[field, `There is no placeholder ${unknown}. Choose from ${inBraces(names)}.`]]
      : []
  })
  if (faults.length > 0) throw Refusal.ofFields(Object.fromEntries(faults))
}

/** In one pass, so that braces in a member's own words stay as they are. */
export function fillIn(text: string, values: Record<string, string>): string {
  return text.replace(PLACEHOLDER, (whole, name: string) =>
    Object.hasOwn(values, name) ? (values[name] ?? '') : whole,
  )
}
