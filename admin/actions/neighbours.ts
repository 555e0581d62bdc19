import { withIds } from '../../src/records/ids.js'
import { neighboursOf } from '../../src/records/neighbours.js'
import { selectRecords } from '../../src/records/read.js'
import { recordOf, type ActionCall, type AdminAction } from '../action.js'
import type { NeighboursAnswer } from '../protocol.js'
import { criteriaOf, directionOf } from '../query.js'
import { recordViews } from '../record-view.js'

export function neighbourActions(): AdminAction[] {
  return [{ name: 'neighbours', places: ['record'], role: 'viewer', handle }]
}

async function handle(call: ActionCall): Promise<NeighboursAnswer> {
  const { context, model, query } = call
  const order = { sortBy: query.get('sortBy') ?? undefined, direction: directionOf(query) }
  const ids = await neighboursOf(context, model, recordOf(call).id, {
    ...criteriaOf(query),
    ...order,
  })
  const where = withIds(model, [ids.previous ?? [], ids.next ?? []].flat())
  const views = recordViews(call, await selectRecords(context, model, { where }))
  return {
    previous: views.find(({ id }) => id === ids.previous),
    next: views.find(({ id }) => id === ids.next),
  }
}
