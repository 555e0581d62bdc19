import type { InputDeclaration, Value } from '../../../index.js'

export const requestKey: InputDeclaration = { type: 'uuid', widget: 'once' }

/** An input that was left empty is absent. */
export function given(value: Value | undefined): string | undefined {
  return value === null || value === undefined || value === '' ? undefined : String(value)
}
