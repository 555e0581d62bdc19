import { sql, type Sql } from '../database/sql.js'
import type { ModelDeclaration, Scope } from '../schema/define-model.js'
import type { Choice } from '../schema/description.js'

const BADGES: Choice[] = [
  { value: 'true', label: 'Yes', tone: 'bad' },
  { value: 'false', label: 'No', tone: 'neutral' },
]

/** A flag that hides its rows. It is never empty, and a filter on it can use an index. */
export function hidingFlag(
  name: string,
  label: string,
  holds: (scope: Scope) => Sql,
): Partial<ModelDeclaration> {
  return {
    hideWhen: [name],
    computed: {
      [name]: {
        type: 'boolean',
        label,
        choices: BADGES,
        sql: (scope) => sql`(${holds(scope)}) IS TRUE`,
        where: (scope, value) =>
          value === 'true' ? holds(scope) : sql`(${holds(scope)}) IS NOT TRUE`,
      },
    },
  }
}
