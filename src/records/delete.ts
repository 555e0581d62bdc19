import type { Context } from '../context.js'
import { Refusal } from '../refusal.js'
import { guardLocks } from '../rules/locks.js'
import { totalsOver } from '../rules/rollups.js'
import { markDeleted } from '../rules/soft-delete.js'
import { touchParentsOfReach } from '../rules/touches.js'
import type { Model } from '../schema/model.js'
import type { Where } from '../schema/row.js'
import { counted, inSentence, listed } from '../schema/words.js'
import { may } from '../staff/roles.js'
import { afterChanges, type Change } from './effects.js'
import { withIds, withKeysOf } from './ids.js'
import { countRecords } from './list.js'
import { permit, permitWrite } from './permit.js'
import { reachOfDelete, type Reached } from './reach.js'
import { lockAndRead, missing } from './read.js'
import { removeReached } from './remove.js'
import { transact } from './transact.js'
import type { Writing } from './write.js'

/** Deletes all of the records or none, and gives how many there were. */
export function deleteRecords(context: Context, model: Model, ids: string[]): Promise<number> {
  return transact(context, model, async (writing) => {
    const changes = await deleteRows(writing, model, withIds(model, ids))
    if (changes.length === 0) throw missing(model)
    await afterChanges(writing, changes)
    return changes.length
  })
}

/** The rows alone. The caller hands the changes to `afterChanges`. */
export async function deleteRows(context: Writing, model: Model, wanted: Where): Promise<Change[]> {
  permitWrite(context, model, 'delete')
  return (model.declaration.softDelete ? markDeleted : destroyRows)(context, model, wanted)
}

/** Deletes for good, also where the model deletes softly or staff may not delete. */
export async function destroyRows(
  context: Writing,
  model: Model,
  wanted: Where,
): Promise<Change[]> {
  const records = await lockAndRead(context, model, wanted)
  const where = withKeysOf(
    model,
    records.map(({ values }) => values),
  )
  const reach = await reachOfDelete(context, model, where)
  await checkReach(context, reach)
  const recompute = await totalsOver(context, reach)
  await touchParentsOfReach(context, reach)
  await removeReached(context, reach)
  await recompute()
  return records.map((before) => ({ model, before }))
}

/** What goes along must be the staff member's to change too. */
export async function checkReach(context: Context, reach: Reached[]): Promise<void> {
  const obstacles: string[] = []
  for (const { model, effect, where } of reach) {
    const needsCount = effect === 'block' || !may(context.staff, model.name, 'editor')
    const count = needsCount ? await countRecords(context, model, where) : 0
    if (effect === 'block') {
      if (count > 0)
        obstacles.push(counted(count, inSentence(model.label), inSentence(model.pluralLabel)))
      continue
    }
    if (count > 0) permit(context, model, 'editor')
    await guardLocks(context, model, where)
  }
  if (obstacles.length > 0) {
    throw new Refusal(
      `Nothing was deleted, because other records depend on it: ${listed(obstacles)}.`,
    )
  }
}
