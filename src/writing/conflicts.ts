import { Refusal } from '../base/refusal.js'
import type { StoredRecord } from '../reading/read.js'
import type { Field, Model } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'
import type { Scalar, Value, Values } from '../schema/declarations/description.js'
import { isSameValue, parseInput, type Input, type Parsed } from '../values/parse-changes.js'

const LONGEST_QUOTE = 200

/** A refusal that also holds what someone else has stored in the fields at fault. */
export class Conflict extends Refusal {
  constructor(
    fields: Record<string, string>,
    readonly current: Values,
  ) {
    super('Nothing was saved, because someone else changed this record meanwhile.', { fields })
  }
}

/**
 * `_base` holds what the form was opened with. A field that the form left alone is not written,
 * and one that both sides changed is a conflict.
 */
export function settleWithBase(
  context: Context,
  model: Model,
  { input, before, parsed }: { input: Input; before: StoredRecord; parsed: Parsed },
): void {
  const base = input._base
  if (typeof base !== 'object' || base === null) return
  const errors: Record<string, string> = {}
  const current: Values = {}
  for (const [name, typed] of Object.entries(parsed.changes)) {
    const field = model.fields.get(name)
    const opened =
      field && Object.hasOwn(base, name)
        ? baseValue(context, field, (base as Input)[name])
        : undefined
    const stored = before.values[name] ?? null
    if (!field || opened === undefined || isSameValue(field, opened, stored)) continue
    if (isSameValue(field, opened, typed)) Reflect.deleteProperty(parsed.changes, name)
    else {
      errors[name] = conflictSentence(context, field, before)
      current[name] = stored
    }
  }
  if (Object.keys(errors).length > 0) throw new Conflict({ ...parsed.errors, ...errors }, current)
}

function baseValue(context: Context, field: Field, given: unknown): Value | undefined {
  if (field.type === 'bytes') return undefined
  try {
    return parseInput(context, field, given, 'file')
  } catch (error) {
    if (error instanceof Refusal) return undefined
    throw error
  }
}

function conflictSentence(
  context: Context,
  field: Field,
  { values, targets }: StoredRecord,
): string {
  const parts =
    targets[field.name]?.map(({ title }) => title) ??
    [values[field.name] ?? ''].flat().map((item) => itemInWords(context, field, item))
  const theirs = parts.join(', ').slice(0, LONGEST_QUOTE)
  return theirs === ''
    ? 'Someone else emptied this while you were editing.'
    : `Someone else changed this to “${theirs}” while you were editing.`
}

function itemInWords({ timeZone }: Context, field: Field, item: Scalar): string {
  if (typeof item === 'boolean') return item ? 'Yes' : 'No'
  const text = String(item ?? '')
  if (field.type === 'instant' && !Number.isNaN(Date.parse(text))) {
    return new Date(text).toLocaleString('en-GB', {
      dateStyle: 'medium',
      timeStyle: 'long',
      timeZone,
    })
  }
  return field.choices?.find(({ value }) => value === text)?.label ?? text
}
