// Which totals a change can have moved.
import { anyOf } from '../database/sql.js'
import { changesByModel, targetIds, type Change } from '../reading/change.js'
import type { Reached } from '../reading/reach.js'
import { selectRecords } from '../reading/read.js'
import { aggregateParts } from '../schema/catalog/aggregate.js'
import type { Model } from '../schema/catalog/model.js'
import { having, relatedModel, type Relation, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { withIds, withKeysOf } from '../values/ids.js'
import { recompute } from './recompute.js'

interface Dependence {
  /** The model with the total. */
  parent: Model
  relation: Relation
  child: Model
}

const MOST_LEVELS = 50

export async function updateTotals(context: Context, changes: Change[]): Promise<void> {
  for (const [model, own] of changesByModel(changes)) {
    const present = withIds(
      model,
      own.flatMap(({ after }) => after?.id ?? []),
    )
    if (model.declaration.rollups) await recomputeUpwards(context, model, present)
    for (const { parent, relation, child } of dependences(context)) {
      const ways: Where[] = []
      if (child === model) ways.push(parentsOf(context, { parent, relation, child }, own, present))
      // A trigger may have passed the change on to the rows that refer to this one.
      for (const reference of child.references.values()) {
        if (reference.target !== model.name || model === parent) continue
        ways.push(having(context.catalog, relation, having(context.catalog, reference, present)))
      }
      if (ways.length > 0)
        await recomputeUpwards(context, parent, (row) => anyOf(ways.map((way) => way(row))))
    }
  }
}

function parentsOf(
  context: Context,
  { parent, relation, child }: Dependence,
  changes: Change[],
  present: Where,
): Where {
  if ('via' in relation) return withIds(parent, targetIds(changes, relation.via))
  const back = [...child.fields.values()].find(
    (field) =>
      field.kind === 'links' &&
      'joinTableName' in relation &&
      field !== relation &&
      field.joinTableName === relation.joinTableName,
  )
  return back
    ? withIds(parent, targetIds(changes, back.name))
    : having(context.catalog, relation, present)
}

/** Notes the totals over rows that are about to go, and gives the function that then mends them. */
export async function totalsOver(context: Context, reach: Reached[]): Promise<() => Promise<void>> {
  const affected: [Model, Where][] = []
  for (const { parent, relation, child } of dependences(context)) {
    for (const { model, effect, where } of reach) {
      if (model !== child || effect !== 'delete') continue
      const parents = await selectRecords(context, parent, {
        where: having(context.catalog, relation, where),
        fields: [],
      })
      affected.push([
        parent,
        withKeysOf(
          parent,
          parents.map(({ values }) => values),
        ),
      ])
    }
  }
  return async () => {
    for (const [parent, where] of affected) await recomputeUpwards(context, parent, where)
  }
}

/** A total may itself be summed by the model above it. */
export async function recomputeUpwards(
  context: Context,
  model: Model,
  where: Where,
  level = 0,
): Promise<number> {
  const differed = await recompute(context, model, where)
  if (differed === 0 || level === MOST_LEVELS) return differed
  for (const { parent, relation, child } of dependences(context)) {
    if (child === model)
      await recomputeUpwards(context, parent, having(context.catalog, relation, where), level + 1)
  }
  return differed
}

export function dependences({ catalog }: Context): Dependence[] {
  return [...catalog.models.values()].flatMap((parent) => {
    const aggregates = Object.values(parent.declaration.rollups ?? {}).filter(
      (item) => item !== undefined,
    )
    const relations = new Set(
      aggregates.map((aggregate) => aggregateParts(catalog, parent, aggregate).relation),
    )
    return [...relations].map((relation) => ({
      parent,
      relation,
      child: relatedModel(catalog, relation),
    }))
  })
}
