import { sql } from '../database/sql.js'
import type { Model } from '../schema/catalog/model.js'
import type { ModelDeclaration } from '../schema/declarations/define-model.js'
import { hidingFlag } from './hiding-flag.js'
import { ruleColumn } from './rule-column.js'

/** A row expires by the clock alone. A date means the start of that day in the organisation's zone. */
export function expiryFields(model: Model): Partial<ModelDeclaration> {
  const { expires } = model.declaration
  if (!expires) return {}
  const { name, type } = ruleColumn('expires', model, expires.at, ['instant', 'date'])
  return hidingFlag(
    'isExpired',
    'Expired',
    ({ row, now, today }) => sql`${row[name]} <= ${type === 'date' ? today : now}`,
  )
}
