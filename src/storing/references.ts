import { inSentence } from '../base/words.js'
import { sql } from '../database/sql.js'
import { selectRecords } from '../reading/read.js'
import type { Links, Model, Reference } from '../schema/catalog/model.js'
import { columnNamed, modelNamed } from '../schema/catalog/row.js'
import { visible } from '../schema/catalog/visible.js'
import type { Context } from '../schema/declarations/context.js'
import type { Scalar, Values } from '../schema/declarations/description.js'
import { withIds } from '../values/ids.js'
import type { Parsed } from '../values/parse-changes.js'

type Entry = Parsed & { before?: Values }

/** Checks that changed references point to something, and adds their columns to the changes. */
export async function resolveReferences(
  context: Context,
  model: Model,
  entries: Entry[],
): Promise<void> {
  const relations = new Map([...model.references, ...model.fields])
  for (const field of relations.values()) {
    if (field.kind !== 'reference' && field.kind !== 'links') continue
    const changed = entries.filter(({ changes }) => changes[field.name] !== undefined)
    const target = modelNamed(context.catalog, field.target)
    const found = await findTargets(
      context,
      target,
      field,
      changed.flatMap((entry) => newIds(field, entry)),
    )
    for (const entry of changed) {
      if (newIds(field, entry).some((id) => !found.has(id))) {
        entry.errors[field.name] = `There is no such ${inSentence(target.label)}.`
      } else if (field.kind === 'reference') {
        setColumns(model, field, entry, found.get(String(entry.changes[field.name])))
      }
    }
  }
}

function newIds(field: Reference | Links, { changes, before }: Entry): string[] {
  const old = new Set(field.kind === 'links' ? [before?.[field.name]].flat() : [])
  return [changes[field.name]]
    .flat()
    .filter((id) => id !== null && !old.has(id))
    .map(String)
}

async function findTargets(
  context: Context,
  target: Model,
  field: Reference | Links,
  ids: string[],
): Promise<Map<string, Values>> {
  if (ids.length === 0) return new Map()
  const records = await selectRecords(context, target, {
    where: (row) => sql`${withIds(target, [...new Set(ids)])(row)} AND ${visible(context)(row)}`,
    fields: field.kind === 'reference' ? field.to.map((name) => columnNamed(target, name)) : [],
  })
  return new Map(records.map(({ id, values }) => [id, values]))
}

/** Two references may share a column, such as a tenant's id, and must then agree on it. */
function setColumns(
  model: Model,
  field: Reference,
  { changes, errors, before }: Entry,
  target?: Values,
): void {
  field.from.forEach((column, index) => {
    const value = (target?.[field.to[index] ?? ''] ?? null) as Scalar
    if (!target && !column.nullable) return
    const isHeld = [...model.references.values()].some(
      ({ name, from }) =>
        from.includes(column) && changes[name] === undefined && before?.[name] !== null,
    )
    const isFixed = before && (isHeld || column.editable === 'onCreate')
    const settled = isFixed ? before[column.name] : changes[column.name]
    if (settled !== undefined && settled !== null && settled !== value) {
      errors[field.name] = 'This does not belong together with the record’s other fields.'
    } else if (before?.[column.name] !== value) changes[column.name] = value
  })
}
