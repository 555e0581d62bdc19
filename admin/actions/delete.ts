import { deleteRecords } from '../../src/records/delete.js'
import { mayWrite } from '../../src/records/permit.js'
import type { Model } from '../../src/schema/model.js'
import { counted, inSentence } from '../../src/schema/words.js'
import { success, type ActionCall, type ActionResult, type AdminAction } from '../action.js'

export function deleteActions(model: Model): AdminAction[] {
  return [
    {
      name: 'delete',
      places: ['record'],
      role: 'editor',
      appliesTo: (values, staff) =>
        mayWrite({ staff }, model, 'delete') && !(model.declaration.softDelete && values.isDeleted),
      handle,
    },
    { name: 'bulkDelete', places: ['bulk'], role: 'editor', handle },
  ]
}

async function handle({ context, model, isPost, records }: ActionCall): Promise<ActionResult> {
  if (!isPost) return {}
  const count = await deleteRecords(
    context,
    model,
    records.map(({ id }) => id),
  )
  const what =
    records.length === 1
      ? `“${records[0]?.title}”`
      : counted(count, inSentence(model.label), inSentence(model.pluralLabel))
  return { ...success(`Deleted ${what}.`), link: { model: model.name } }
}
