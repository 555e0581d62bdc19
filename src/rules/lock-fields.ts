import { join, sql, type Sql } from '../database/sql.js'
import type { Model } from '../schema/catalog/model.js'
import type { ModelDeclaration, Scope } from '../schema/declarations/define-model.js'

/** A lock lapses by the clock alone: nothing has to remove it. */
export function lockFields(model: Model): Partial<ModelDeclaration> {
  if (!model.declaration.lock) return {}
  const held = (what: Sql, scope: Scope): Sql => sql`
    SELECT ${what} FROM duebook.locks _lock JOIN duebook.staff _holder ON _holder.id = _lock.staff_id
    WHERE _lock.model = ${model.name} AND _lock.key = ${lockKey(model, scope)}
      AND _lock.expires_at > ${scope.now}`
  return {
    computed: {
      lockedBy: { type: 'text', sql: (scope) => held(sql`_holder.email::text`, scope) },
      lockedUntil: { type: 'instant', sql: (scope) => held(sql`_lock.expires_at`, scope) },
    },
  }
}

export function lockKey(model: Model, { row }: Scope): Sql {
  return sql`ARRAY[${join(model.key.map(({ name }) => sql`${row[name]}::text`))}]`
}
