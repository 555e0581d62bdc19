import type { Context } from '../context.js'
import { anyOf, sql } from '../database/sql.js'
import type { Model, Reference } from '../schema/model.js'
import { having, modelNamed, referenceBack, type Where } from '../schema/row.js'
import { withKeysOf } from './ids.js'
import { selectRecords } from './read.js'

/** The rows of one model that a delete touches in one way. */
export interface Reached {
  model: Model
  effect: 'delete' | 'unlink' | 'block'
  where: Where
  /** The references by which they are reached. Empty for the rows that were asked for. */
  via: Reference[]
}

const EFFECTS: Record<Reference['onDelete'], Reached['effect']> = {
  Cascade: 'delete',
  SetNull: 'unlink',
  SetDefault: 'unlink',
  Restrict: 'block',
  NoAction: 'block',
}

/** Follows the schema's `onDelete` from the given rows, which come first in the answer. */
export async function reachOfDelete(
  context: Context,
  root: Model,
  rows: Where,
): Promise<Reached[]> {
  const found: Reached[] = [{ model: root, effect: 'delete', where: rows, via: [] }]
  const seen = new Map<Model, Set<string>>()
  // The list grows while it is walked.
  for (const { model, effect, where } of found) {
    if (effect !== 'delete' || model.children.size === 0) continue
    const known = seen.get(model) ?? new Set()
    const records = await selectRecords(context, model, { where, fields: [] })
    const fresh = records.filter(({ id }) => !known.has(id))
    for (const { id } of fresh) known.add(id)
    seen.set(model, known)
    if (fresh.length === 0) continue
    const parents = withKeysOf(
      model,
      fresh.map(({ values }) => values),
    )
    for (const children of model.children.values()) {
      const child = modelNamed(context.catalog, children.model)
      if (child.isView) continue
      const reference = referenceBack(context.catalog, children)
      const where = having(context.catalog, reference, parents)
      found.push({ model: child, effect: EFFECTS[reference.onDelete], where, via: [reference] })
    }
  }
  return joined(found)
}

/** One entry a model and effect. A row that goes too is neither unlinked nor in the way. */
function joined(found: Reached[]): Reached[] {
  const alike = (model: Model, effect: Reached['effect']): Reached[] =>
    found.filter((other) => other.model === model && other.effect === effect)
  return found
    .filter((entry) => alike(entry.model, entry.effect)[0] === entry)
    .map(({ model, effect }) => {
      const entries = alike(model, effect)
      const deleted = effect === 'delete' ? [] : alike(model, 'delete')
      const where: Where = (row) => {
        const [is, goes] = [entries, deleted].map((list) =>
          anyOf(list.map((entry) => entry.where(row))),
        )
        return deleted.length === 0 ? sql`${is}` : sql`${is} AND ${goes} IS NOT TRUE`
      }
      return { model, effect, where, via: [...new Set(entries.flatMap(({ via }) => via))] }
    })
}
