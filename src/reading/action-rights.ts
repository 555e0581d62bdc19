// An action takes the right to each model that it reads or writes, not only to the one it stands on.
import { may, type Role, type Staff } from '../base/roles.js'
import type { Sql } from '../database/sql.js'
import type { Model } from '../schema/catalog/model.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { Reach } from '../schema/declarations/define-action.js'
import { permit } from './permit.js'

export interface Need {
  model: string
  role: Role
}

const NAME = String.raw`\s+(?:ONLY\s+)?(?:(?:"[^"]+"|\w+)\.)?("[^"]+"|\w+)(?![\w."])`
const WRITTEN = new RegExp(
  String.raw`\b(?:INTO|UPDATE|DELETE\s+FROM|TRUNCATE(?:\s+TABLE)?)${NAME}`,
  'gi',
)
// The engine gives a related record an alias from `_1` on, and itself withholds what is hidden of it.
const READ = new RegExp(
  String.raw`(?<!DISTINCT\s)\b(?:FROM|JOIN|USING|TABLE)${NAME}(?!\s+"_[1-9])`,
  'gi',
)
const LISTED = /,\s*("\p{Lu}[^"]*")(?!\.)/gu
const NOT_CODE = /'[^']*'|--.*|\/\*[^]*?\*\//g

export function declaredNeeds({ reads = [], writes = [] }: Reach): Need[] {
  return [
    ...writes.map((model): Need => ({ model, role: 'editor' })),
    ...reads.map((model): Need => ({ model, role: 'viewer' })),
  ]
}

export function mayAll(staff: Staff | undefined, needs: Need[]): boolean {
  return needs.every(({ model, role }) => may(staff, model, role))
}

export function permitAll(context: Context, needs: Need[]): void {
  const { catalog } = context
  for (const { model, role } of needs) {
    if (!catalog.switchedOff.models.includes(model))
      permit(context, modelNamed(catalog, model), role)
  }
}

/**
 * The context for an action's own code. Where it does not say what it reads and writes, each of its
 * statements is looked at. `createRecord` and its like have a savepoint, and checks, of their own.
 */
export function withinRights<Given extends Context>(
  context: Given,
  own: Model,
  action: Reach & { role?: Role },
): Given {
  const { db, staff, catalog } = context
  permitAll(context, declaredNeeds(action))
  if (action.reads || action.writes || Object.keys(staff?.overrides ?? {}).length === 0)
    return context
  const others = [...catalog.models.values()].filter((model) => model !== own)
  const checked = (statement: Sql): Sql => {
    const text = statement.text.replace(NOT_CODE, ' ')
    const [written, read] = [
      tablesIn(text, WRITTEN),
      [...tablesIn(text, READ), ...tablesIn(text, LISTED)],
    ]
    for (const model of others) {
      // An action that is meant for viewers may write on their behalf.
      if (written.includes(model.tableName))
        permit(context, model, action.role === 'viewer' ? 'viewer' : 'editor')
      else if (read.includes(model.tableName)) permit(context, model, 'viewer')
    }
    return statement
  }
  const query: typeof db.query = async (statement) => db.query(checked(statement))
  const execute: typeof db.execute = async (statement) => db.execute(checked(statement))
  return { ...context, db: { ...db, query, execute } }
}

function tablesIn(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map(([, name = '']) =>
    name.startsWith('"') ? name.slice(1, -1) : name.toLowerCase(),
  )
}
