import { deleteOperation } from '../../src/bulk/delete.js'
import { undoableEntry } from '../../src/history/steps.js'
import { mayWrite } from '../../src/reading/permit.js'
import type { Model } from '../../src/schema/catalog/model.js'
import { transact } from '../../src/storing/transact.js'
import { previewDelete } from '../../src/writing/delete-preview.js'
import { deleteRecords } from '../../src/writing/delete.js'
import type { ActionCall, ActionResult, AdminAction } from '../answers/action.js'
import { chosenBy, performBulk } from './bulk.js'

export function deleteActions(model: Model): AdminAction[] {
  return [
    {
      name: 'delete',
      places: ['record'],
      role: 'editor',
      appliesTo: ({ isDeleted }, staff) =>
        mayWrite({ staff }, model, 'delete') && !(model.declaration.softDelete && isDeleted),
      handle,
    },
    { name: 'bulkDelete', places: ['bulk'], role: 'editor', takesAll: true, handle },
  ]
}

async function handle(call: ActionCall): Promise<ActionResult> {
  const { context, model, isPost, records } = call
  if (!isPost) {
    const { where, isLarge } = await chosenBy(call)
    return { deletion: await previewDelete(context, model, where, { isLarge }) }
  }
  const [only] = records
  const link = { model: model.name }
  if (!only || records.length > 1)
    return { ...(await performBulk(call, deleteOperation(context, model))), link }
  const undo = await transact(context, model, async (writing) => {
    await deleteRecords(writing, model, [only.id])
    return undoableEntry(writing)
  })
  return { notice: { type: 'success', message: `Deleted “${only.title}”.`, undo }, link }
}
