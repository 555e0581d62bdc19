// Code may write what staff may not: hidden and disabled fields, and secrets.
import type { Column, Field, Model } from '../schema/catalog/model.js'
import type { Input } from './parse-changes.js'

/** Gives the model and the input to parse, in which only `byCode` reaches such fields. */
export function openedToCode(
  model: Model,
  input: Input,
  byCode: Input = {},
): { model: Model; input: Input } {
  const columns = Object.keys(byCode).flatMap((name) => closedColumn(model, name) ?? [])
  const opened = new Map<string, Field>(model.guarded)
  for (const column of columns.filter(({ name }) => !opened.has(name))) {
    opened.set(column.name, column.isSecret ? writableSecret(column) : column)
  }
  if (opened.size === 0) return { model, input }
  const names = [...opened.values()].flatMap(namesOf)
  const own = { ...input }
  for (const name of names) {
    if (Object.hasOwn(byCode, name)) own[name] = byCode[name]
    else Reflect.deleteProperty(own, name)
  }
  return { model: { ...model, fields: new Map([...model.fields, ...opened]) }, input: own }
}

export function writableSecret(column: Column): Column {
  return { ...column, widget: undefined, editable: 'always' }
}

/** What the application's own code gives, which a developer's AdminJS options do not bind. */
export function guardedPart({ guarded }: Model, input: Input): Input {
  const names = [...(guarded?.values() ?? [])].flatMap(namesOf)
  return Object.fromEntries(Object.entries(input).filter(([name]) => names.includes(name)))
}

function closedColumn({ columns, fields, references }: Model, name: string): Column | undefined {
  const column = columns.get(name)
  if (!column || (fields.has(name) && !column.isSecret)) return undefined
  return [...references.values()].some(({ from }) => from.includes(column)) ? undefined : column
}

/** A reference may also be given by its column. */
function namesOf(field: Field): string[] {
  return field.kind === 'reference' ? [field.name, field.from[0]?.name ?? ''] : [field.name]
}
