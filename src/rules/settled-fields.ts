import { sql, type Sql } from '../database/sql.js'
import { changesByModel, type Change } from '../reading/change.js'
import type { Field, Model } from '../schema/catalog/model.js'
import { isShown } from '../schema/catalog/presentation.js'
import { columnsBehind, rowOf, type Row, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { idParts, withIds } from '../values/ids.js'

/** Only an empty field tells that nobody has chosen yet, so a required one cannot be assigned. */
export function assignableFields(model: Model): Field[] {
  if (model.isView || model.declaration.allow?.edit === false) return []
  return [...model.fields.values()].filter((field) => {
    if (field.kind !== 'column' && field.kind !== 'reference') return false
    const columns = columnsBehind(field)
    const isUnique = model.uniques.some((unique) =>
      unique.every((column) => columns.includes(column)),
    )
    const isPlain = !field.isList && field.type !== 'json' && field.type !== 'bytes'
    return field.nullable && field.editable === 'always' && isPlain && !isUnique && isShown(field)
  })
}

/** The effect that remembers what was emptied, so that no assignment fills it again. */
export async function noteEmptied(context: Context, changes: Change[]): Promise<void> {
  for (const [model, own] of changesByModel(changes)) {
    const fields = assignableFields(model)
    for (const { name } of fields) {
      const emptied = own.flatMap(({ before, after }) =>
        before && before.values[name] !== null && after?.values[name] === null ? [after.id] : [],
      )
      if (emptied.length > 0) await markSettled(context, model, name, withIds(model, emptied))
    }
    const added = own.flatMap(({ before, after, isRestored }) =>
      after && !before && !isRestored ? [after.id] : [],
    )
    const keysRecur = model.key.every(({ hasDefault }) => !hasDefault)
    if (keysRecur && fields.length > 0 && added.length > 0) await forget(context, model, added)
  }
}

export async function markSettled(
  { db }: Context,
  model: Model,
  field: string,
  where: Where,
): Promise<void> {
  const row = rowOf(model)
  await db.execute(sql`
    INSERT INTO duebook.settled_fields (model, record, field)
    SELECT ${model.name}, ${digestOf(row)}, ${field} FROM ${row.source} WHERE ${where(row)}
    ON CONFLICT DO NOTHING`)
}

/** A new record may have the key of a deleted one. */
async function forget({ db }: Context, model: Model, ids: string[]): Promise<void> {
  const row = rowOf(model)
  await db.execute(sql`
    DELETE FROM duebook.settled_fields WHERE model = ${model.name}
      AND record IN (SELECT ${digestOf(row)} FROM ${row.source} WHERE ${withIds(model, ids)(row)})`)
}

export function isSettled(field: string): Where {
  return (row) => sql`EXISTS (
    SELECT FROM duebook.settled_fields _settled
    WHERE _settled.model = ${row.model.name} AND _settled.record = ${digestOf(row)} AND _settled.field = ${field})`
}

function digestOf(row: Row): Sql {
  return sql`sha256(convert_to(${idParts(row)}::text, 'UTF8'))`
}
