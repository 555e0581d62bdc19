import { Refusal } from '../base/refusal.js'
import { sql } from '../database/sql.js'
import type { Model } from '../schema/catalog/model.js'
import type { ModelDeclaration } from '../schema/declarations/define-model.js'
import { hidingFlag } from './hiding-flag.js'
import { ruleColumn } from './rule-column.js'

export function softDeleteFields(model: Model): Partial<ModelDeclaration> {
  const { softDelete } = model.declaration
  if (!softDelete) return {}
  const { name, nullable } = ruleColumn('softDelete', model, softDelete.at, ['instant'])
  if (!nullable) throw new Refusal(`"softDelete" needs ${model.name}.${name} to be optional.`)
  return {
    ...hidingFlag('isDeleted', 'Deleted', ({ row }) => sql`${row[name]} IS NOT NULL`),
    fields: { [name]: { editable: 'never' } },
  }
}
