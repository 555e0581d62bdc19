import { Refusal } from '../../base/refusal.js'
import { humanize, listed } from '../../base/words.js'
import type { ComputedField, Model } from '../../schema/catalog/model.js'
import type { Context } from '../../schema/declarations/context.js'
import type { FilterDeclaration } from '../../schema/declarations/define-model.js'
import type { FieldDescription, Values } from '../../schema/declarations/description.js'
import { describeInputs } from '../../values/describe-inputs.js'
import { checkPresent, parseInput } from '../../values/parse-changes.js'
import type { Criterion } from './criterion.js'

export interface Asked extends Pick<Criterion, 'key' | 'group'> {
  name: string
  /** By input. A value that names none is for the first. */
  given: Map<string | undefined, string[]>
}

/** With its inputs filled in, a declared filter is a computed flag that must be true. */
export function declaredCriterion(context: Context, model: Model, asked: Asked): Criterion {
  const { key, group, name } = asked
  const filter = model.declaration.filters?.[name]
  if (!filter) throw new Refusal(`${model.name} has no filter named "${name}".`)
  const description = describeFilter(name, filter)
  const input = inputOf(context, description.label, describeInputs(filter.inputs), asked)
  const holds: ComputedField['sql'] = (scope) => filter.where({ ...scope, input })
  const field: ComputedField = {
    ...description,
    kind: 'computed',
    type: 'boolean',
    sql: holds,
    where: holds,
  }
  const path = { steps: [], model, field, label: field.label }
  return { key, group, path, operator: 'any', values: ['true'] }
}

export function describeFilter(
  name: string,
  { label = humanize(name), help }: FilterDeclaration,
): FieldDescription {
  const shape = { type: 'boolean', isList: false, nullable: false, required: false } as const
  return { ...shape, name, label, help, editable: 'never', sortable: false, filterable: true }
}

function inputOf(
  context: Context,
  label: string,
  inputs: FieldDescription[],
  { given }: Asked,
): Values {
  const invalid = (reason: string): Refusal =>
    new Refusal(`The filter on “${label}” is not valid. ${reason}`)
  const names = inputs.map(({ name }) => name)
  const unknown = [...given.keys()].find((name) => name !== undefined && !names.includes(name))
  if (unknown !== undefined) throw invalid(`It takes ${listed(names)}, not "${unknown}".`)
  return Object.fromEntries(
    inputs.map((field, index) => {
      const texts = given.get(field.name) ?? (index === 0 ? given.get(undefined) : undefined)
      const typed = texts?.length === 1 ? texts[0] : (texts ?? field.initial)
      try {
        return [field.name, checkPresent(field, parseInput(context, field, typed))]
      } catch (error) {
        throw error instanceof Refusal ? invalid(`${field.label}: ${error.message}`) : error
      }
    }),
  )
}
