import { isDeepStrictEqual } from 'node:util'
import { Refusal } from '../base/refusal.js'
import type { Column, Model } from '../schema/catalog/model.js'
import type { RowShape } from '../schema/declarations/define-action.js'
import type { ModelDeclaration, SaveContext } from '../schema/declarations/define-model.js'
import type { Values } from '../schema/declarations/description.js'
import { parseRows } from '../values/rows.js'
import { ruleColumn } from './rule-column.js'

export function jsonRows(model: Model): Partial<ModelDeclaration> {
  const tables = Object.entries(model.declaration.fields ?? {}).flatMap(([name, field]) =>
    field?.rows ? [{ column: ruleColumn('rows', model, name, ['json']), shape: field.rows }] : [],
  )
  if (tables.length === 0) return {}
  return {
    beforeSave(context) {
      for (const { column, shape } of tables) tidy(context, column, shape)
    },
  }
}

/** Replaces what was typed by its parsed form. Rows that then equal the stored ones are no change. */
function tidy(context: SaveContext, { name, required }: Column, shape: RowShape): void {
  const { changes, before } = context
  if (typeof changes[name] !== 'string') return
  let rows: Values[]
  try {
    rows = parseRows(context, { shape, required }, changes[name])
  } catch (error) {
    throw error instanceof Refusal ? Refusal.ofFields({ [name]: error.message }) : error
  }
  if (isDeepStrictEqual(rows, JSON.parse(String(before?.[name] ?? null))))
    Reflect.deleteProperty(changes, name)
  else changes[name] = JSON.stringify(rows)
}
