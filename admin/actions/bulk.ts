import { Refusal } from '../../src/base/refusal.js'
import { recordsInWords } from '../../src/base/words.js'
import { editOperation } from '../../src/bulk/edit.js'
import type { Operation } from '../../src/bulk/operation.js'
import { applyAtOnce, applyInBatches } from '../../src/bulk/run.js'
import { MOST_AT_ONCE } from '../../src/bulk/sizes.js'
import { countRecords } from '../../src/reading/lists/count.js'
import { matching } from '../../src/reading/lists/list.js'
import type { Where } from '../../src/schema/catalog/row.js'
import { among } from '../../src/values/ids.js'
import type { ActionCall, AdminAction } from '../answers/action.js'
import { reportStart } from '../answers/report-run.js'
import type { ActionAnswer } from '../protocol/protocol.js'
import { criteriaOf, isOnAll } from '../requests/query.js'

export interface Chosen {
  where: Where
  count: number
  /** It takes a job. */
  isLarge: boolean
}

export function bulkActions(): AdminAction[] {
  return [{ name: 'bulkEdit', places: ['bulk'], role: 'editor', takesAll: true, handle: edit }]
}

async function edit(call: ActionCall): Promise<ActionAnswer> {
  const { context, model, isPost, input } = call
  if (!isPost) return {}
  if (typeof input.field !== 'string') throw new Refusal('Name the field to change in "field".')
  return performBulk(call, await editOperation(context, model, input.field, input.value))
}

/** The selection, or with `all=true` what the list's filters and search match. */
export async function chosenBy({
  context,
  model,
  place,
  query,
  within,
  records,
}: ActionCall): Promise<Chosen> {
  if (place !== 'bulk' || !isOnAll(query)) {
    return { where: among(model, records), count: records.length, isLarge: false }
  }
  if (query.get('asOf'))
    throw new Refusal('A list as of another time cannot be changed as a whole.')
  const where = matching(context, model, criteriaOf({ query, within }))
  const count = await countRecords(context, model, where)
  return { where, count, isLarge: count > MOST_AT_ONCE }
}

export async function performBulk(call: ActionCall, operation: Operation): Promise<ActionAnswer> {
  const { context, runner, model } = call
  const { staff } = context
  const { where, count: total, isLarge } = await chosenBy(call)
  if (total === 0) throw new Refusal('No record matches any more.')
  if (isLarge) {
    const started = await runner.startTask(
      {
        name: `bulk:${model.name}`,
        label: operation.label,
        run: (job) => applyInBatches({ ...job, staff }, operation, where, total),
      },
      { startedBy: staff.email },
    )
    return reportStart(runner, started, staff)
  }
  const { count, undo } = await applyAtOnce(context, operation, where)
  if (count === 0)
    return { notice: { type: 'info', message: 'There was nothing to do for these records.' } }
  const rest = count < total ? ` That left ${recordsInWords(model, total - count)} unchanged.` : ''
  return { notice: { type: 'success', message: operation.inWords(count) + rest, undo } }
}
