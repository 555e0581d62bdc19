import { Refusal } from '../base/refusal.js'
import { may } from '../base/roles.js'
import { inSentence, listed } from '../base/words.js'
import { describeAdded, type Lot } from '../history/added.js'
import type { Change } from '../reading/change.js'
import { permitWrite } from '../reading/permit.js'
import { lockAndRead } from '../reading/read.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Context, Writing } from '../schema/declarations/context.js'
import { withIds } from '../values/ids.js'
import { destroyRows } from '../writing/delete.js'
import { passGate } from '../writing/gate.js'

/** Deletes what an import added, unless any of it has been changed or built on. */
export async function withdraw(context: Writing, lots: Lot[]): Promise<Change[]> {
  const added = lots.map(({ model, ids }) => ({ model: modelNamed(context.catalog, model), ids }))
  for (const { model, ids } of added) {
    permitWrite(context, model, 'delete')
    for (const record of await lockAndRead(context, model, withIds(model, ids))) {
      await passGate(context, model, { write: 'delete', record, input: {} })
    }
  }
  refuseChanged(context, lots, await describeAdded(context, added))
  const changes: Change[][] = []
  for (const { model, ids } of added.reverse()) {
    changes.push(await destroyRows(context, model, withIds(model, ids)))
  }
  return changes.flat()
}

/** Where rows have gone, the digest differs too, so those that are left cannot be vouched for. */
function refuseChanged({ catalog, staff }: Context, lots: Lot[], now: Lot[]): void {
  const pairs = now.flatMap(({ standings }, at) =>
    standings.map((is) => ({ is, was: lots[at]?.standings.find(({ key }) => key === is.key) })),
  )
  const grown = pairs.filter(({ is, was }) => is.count > (was?.count ?? 0))
  const faults = grown.length > 0 ? grown : pairs.filter(({ is, was }) => is.digest !== was?.digest)
  if (faults.length === 0) return
  const names = faults.map(({ is: { model } }) =>
    may(staff, model, 'viewer')
      ? inSentence(modelNamed(catalog, model).pluralLabel)
      : 'records that you may not see',
  )
  const things = listed([...new Set(names)])
  throw new Refusal(
    grown.length > 0
      ? `Other records now belong to those that the import added: ${things}.`
      : `Some of what the import added has been changed or deleted since: ${things}.`,
  )
}
