import { historyOf } from '../../src/history/read.js'
import { recordOf, type ActionCall, type AdminAction } from '../answers/action.js'
import type { ActionAnswer } from '../protocol/protocol.js'
import { countOf } from '../requests/query.js'

export function historyActions(): AdminAction[] {
  return [{ name: 'history', places: ['record'], role: 'viewer', handle }]
}

async function handle(call: ActionCall): Promise<ActionAnswer> {
  const { context, model, query } = call
  return { history: await historyOf(context, model, recordOf(call).id, countOf(query, 'page', 1)) }
}
