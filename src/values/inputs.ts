import { Refusal } from '../base/refusal.js'
import type { Context } from '../schema/declarations/context.js'
import type { InputDeclaration } from '../schema/declarations/define-action.js'
import type { Values } from '../schema/declarations/description.js'
import { describeInputs } from './describe-inputs.js'
import { checkPresent, parseInput, type Input } from './parse-changes.js'
import { parseRows } from './rows.js'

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
      const shape = inputs?.[field.name]?.rows
      if (shape && typeof value === 'string') {
        values[field.name] = JSON.stringify(parseRows(context, { ...field, shape }, value))
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      errors[field.name] = error.message
    }
  }
  if (Object.keys(errors).length > 0) throw Refusal.ofFields(errors)
  return values
}
