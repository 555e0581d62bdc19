import { Refusal } from '../base/refusal.js'
import { humanize } from '../base/words.js'
import type { Context } from '../schema/declarations/context.js'
import type { InputDeclaration } from '../schema/declarations/define-action.js'
import type { FieldDescription, Values } from '../schema/declarations/description.js'
import { checkPresent, parseInput, type Input } from './parse-changes.js'

export function parseInputs(
  context: Context,
  inputs: Record<string, InputDeclaration> | undefined,
  given: Input,
): Values {
  const values: Values = {}
  const errors: Record<string, string> = {}
  for (const field of describeInputs(inputs)) {
    try {
      const value = parseInput(
        context,
        field,
        given[field.name] === undefined ? field.initial : given[field.name],
      )
      values[field.name] = checkPresent(field, value)
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      errors[field.name] = error.message
    }
  }
  if (Object.keys(errors).length > 0) throw Refusal.ofFields(errors)
  return values
}

/** A script need not send the key that makes a repeated submit count once. */
export function describeInputs(inputs: Record<string, InputDeclaration> = {}): FieldDescription[] {
  return Object.entries(inputs).map(([name, { optional, label = humanize(name), ...input }]) => {
    const nullable = optional === true || input.widget === 'once'
    return {
      ...input,
      name,
      label,
      nullable,
      required: !nullable,
      isList: false,
      editable: 'always',
      sortable: false,
      filterable: false,
    }
  })
}
