import { neighboursOf } from '../../src/reading/lists/neighbours.js'
import { selectRecords } from '../../src/reading/read.js'
import { withIds } from '../../src/values/ids.js'
import { recordOf, type ActionCall, type AdminAction } from '../answers/action.js'
import { recordViews } from '../answers/record-view.js'
import type { NeighboursAnswer } from '../protocol/protocol.js'
import { criteriaOf, directionOf } from '../requests/query.js'

export function neighbourActions(): AdminAction[] {
  return [{ name: 'neighbours', places: ['record'], role: 'viewer', handle }]
}

async function handle(call: ActionCall): Promise<NeighboursAnswer> {
  const { context, model, query } = call
  const order = { sortBy: query.get('sortBy') ?? undefined, direction: directionOf(query) }
  const ids = await neighboursOf(context, model, recordOf(call).id, {
    ...criteriaOf(call),
    ...order,
  })
  const where = withIds(model, [ids.previous ?? [], ids.next ?? []].flat())
  const views = recordViews(call, await selectRecords(context, model, { where }))
  return {
    previous: views.find(({ id }) => id === ids.previous),
    next: views.find(({ id }) => id === ids.next),
  }
}
