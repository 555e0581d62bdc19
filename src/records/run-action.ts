import { isDeepStrictEqual } from 'node:util'
import type { Context } from '../context.js'
import { Refusal } from '../refusal.js'
import type {
  InputDeclaration,
  ModelAction,
  Outcome,
  RecordAction,
} from '../schema/define-action.js'
import type { FieldDescription, Values } from '../schema/description.js'
import type { Model } from '../schema/model.js'
import type { Report } from '../schema/report.js'
import { humanize } from '../schema/words.js'
import { afterChanges } from './effects.js'
import { withIds } from './ids.js'
import { checkPresent, parseInput, type Input } from './parse-changes.js'
import { readRecord, selectRecords } from './read.js'
import { claim } from './save.js'
import { rehearse, transact } from './transact.js'

export interface ActionRequest {
  model: Model
  name: string
  action: RecordAction | ModelAction
  /** The record, for an action on one. */
  id?: string
  input: Input
}

export function runAction(
  context: Context,
  { model, action, id = '', input: given }: ActionRequest,
): Promise<Outcome> {
  const input = parseInputs(context, action.inputs, given)
  return transact(context, model, async (writing) => {
    if (action.on === 'model') return action.run({ ...writing, input })
    const before = await claim(writing, model, id)
    const outcome = await action.run({ ...writing, input, id: before.id, record: before.values })
    const [after] = await selectRecords(writing, model, { where: withIds(model, [id]) })
    const isUntouched = isDeepStrictEqual(before.values, after?.values)
    await afterChanges(writing, [{ model, before, after: isUntouched ? before : after }])
    return outcome
  })
}

export function previewAction(
  context: Context,
  { model, action, id = '', input: given }: ActionRequest,
): Promise<Report | undefined> {
  const input = parseInputs(context, action.inputs, given)
  return rehearse(context, model, async (writing) => {
    if (action.on === 'model') return action.preview?.({ ...writing, input })
    const record = await readRecord(writing, model, id)
    return action.preview?.({ ...writing, input, id: record.id, record: record.values })
  })
}

function parseInputs(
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
