import type { Field, Model } from '../../src/schema/catalog/model.js'
import { takesRows } from '../../src/schema/catalog/page.js'
import { shownFields } from '../../src/schema/catalog/presentation.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Values } from '../../src/schema/declarations/description.js'
import type { Input } from '../../src/values/parse-changes.js'

const OF_THE_FORM = new Set(['_id', '_base', '_delete'])
const MOST_IN_SENTENCE = 10

/**
 * The names in a saved input that had no effect, those of inline rows as `projects.0.name`. A
 * read-only value that comes back as it was shown is not among them, since nothing was lost.
 */
export function ignoredFields(
  context: Context,
  model: Model,
  input: Input,
  before?: Values,
): string[] {
  return Object.entries(input).flatMap(([name, given]) => {
    const children = takesRows(model, name) && model.children.get(name)
    if (!children) return isIgnored(context, model, { input, name, before }) ? [name] : []
    const child = modelNamed(context.catalog, children.model)
    return (given as Input[]).flatMap((row, index) =>
      Object.keys(row)
        .filter((field) => isIgnored(context, child, { input: row, name: field }))
        .map((field) => `${name}.${index}.${field}`),
    )
  })
}

function isIgnored(
  context: Context,
  model: Model,
  { input, name, before }: { input: Input; name: string; before?: Values },
): boolean {
  if (OF_THE_FORM.has(name)) return false
  const reference = referenceByColumn(context, model, name)
  const field = reference ?? model.fields.get(name)
  if (!field) return true
  if (reference && input[reference.name] !== undefined) {
    return !isEcho(input[name], input[reference.name])
  }
  const isFixedId = before && field.name === 'id' && field.editable === 'onCreate'
  if (field.editable !== 'never' && !isFixedId) return false
  // A value that staff cannot see must not be found by guessing.
  return !(before && shownFields(model).includes(field) && isEcho(input[name], before[field.name]))
}

function referenceByColumn({ catalog }: Context, model: Model, name: string): Field | undefined {
  return [...model.fields.values()].find(
    (field) =>
      field.kind === 'reference' &&
      field.from[0]?.name === name &&
      field.to.join() === modelNamed(catalog, field.target).keyName,
  )
}

/** A form sends numbers as text, and nothing as an empty text. */
function isEcho(given: unknown, stored: unknown): boolean {
  const textOf = (value: unknown): string =>
    typeof value === 'string' ? value : value == null ? '' : JSON.stringify(value)
  return textOf(given) === textOf(stored)
}

export function ignoredInWords(names: string[]): string {
  const some = names.slice(0, MOST_IN_SENTENCE).map((name) => name.slice(0, 100))
  const fields = [...some, ...(names.length > some.length ? ['…'] : [])].join(', ')
  return `Ignored as unknown or read-only: ${fields}.`
}
