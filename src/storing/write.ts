// Prisma Client writes whatever it can carry exactly, and SQL the rest.
import { Refusal } from '../base/refusal.js'
import type { Model } from '../schema/catalog/model.js'
import type { Writing } from '../schema/declarations/context.js'
import type { Scalar, Values } from '../schema/declarations/description.js'
import { withKeysOf } from '../values/ids.js'
import { forPrisma, inexactPart } from '../values/to-prisma.js'
import { insertByPrisma, insertBySql, lackingColumn, needsPrisma, prisma } from './insert.js'
import { setLinks } from './links.js'
import { columnsIn, setColumnsForKey } from './set-columns.js'

/** Writes one row with its links, and gives its key. */
export async function writeRow(
  context: Writing,
  model: Model,
  changes: Values,
  before?: Values,
): Promise<Values> {
  const key = await (before
    ? updateRow(context, model, changes, before)
    : insertRow(context, model, changes))
  for (const field of model.fields.values()) {
    const ids = changes[field.name]
    if (field.kind === 'links' && Array.isArray(ids))
      await setLinks(context, field, key[model.keyName] as Scalar, ids)
  }
  return key
}

/** Prisma does not know that it must leave such a column alone. */
function hasGenerated({ columns }: Model): boolean {
  return [...columns.values()].some(({ always }) => always === 'expression')
}

async function updateRow(
  context: Writing,
  model: Model,
  changes: Values,
  before: Values,
): Promise<Values> {
  if (columnsIn(model, changes).length === 0) return before
  const key = Object.fromEntries(model.key.map(({ name }) => [name, before[name] ?? null]))
  const after =
    model.hasDerivedKey || hasGenerated(model) || inexactPart(model, { ...key, ...changes })
      ? await setColumnsForKey(context, model, withKeysOf(model, [key]), changes)
      : await prisma(context, model, async (table) => {
          const [where, data] = [forPrisma(model, key), forPrisma(model, changes)]
          return (await table.updateMany({ where, data })).count > 0 ? key : undefined
        })
  if (!after) throw new Refusal('A trigger kept this row from being changed.')
  return after
}

async function insertRow(context: Writing, model: Model, changes: Values): Promise<Values> {
  const fitsPrisma =
    !hasGenerated(model) && !inexactPart(model, changes) && !lackingColumn(model, changes)
  const insert = fitsPrisma || needsPrisma(model, changes) ? insertByPrisma : insertBySql
  const [key = {}] = await insert(context, model, [changes])
  return key
}
