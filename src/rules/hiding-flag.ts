import { sql, type Sql } from '../database/sql.js'
import { flag, type ModelDeclaration, type Scope } from '../schema/declarations/define-model.js'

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
        ...flag((scope) => sql`(${holds(scope)}) IS TRUE`, { label, tone: 'bad' }),
        where: (scope, value) =>
          value === 'true' ? holds(scope) : sql`(${holds(scope)}) IS NOT TRUE`,
      },
    },
  }
}
