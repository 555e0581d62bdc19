import { humanize } from '../base/words.js'
import type { InputDeclaration } from '../schema/declarations/define-action.js'
import type { FieldDescription } from '../schema/declarations/description.js'

/** A script need not send the key that makes a repeated submit count once. */
export function describeInputs(inputs: Record<string, InputDeclaration> = {}): FieldDescription[] {
  return Object.entries(inputs).map(
    ([name, { optional, rows, label = humanize(name), ...input }]) => {
      const nullable = optional === true || input.widget === 'once'
      return {
        ...input,
        ...(rows && { rows: describeInputs(rows) }),
        name,
        label,
        nullable,
        required: !nullable,
        isList: false,
        editable: 'always',
        sortable: false,
        filterable: false,
      }
    },
  )
}
