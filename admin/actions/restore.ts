import { Refusal } from '../../src/base/refusal.js'
import { counted, inSentence } from '../../src/base/words.js'
import type { Model } from '../../src/schema/catalog/model.js'
import { restoreRecords } from '../../src/writing/soft-delete.js'
import { success, type ActionCall, type AdminAction } from '../answers/action.js'
import type { ActionAnswer } from '../protocol/protocol.js'

export function restoreActions({ declaration, isView }: Model): AdminAction[] {
  if (!declaration.softDelete || isView || declaration.allow?.delete === false) return []
  return [
    {
      name: 'restore',
      places: ['record', 'bulk'],
      role: declaration.allow?.delete === 'admin' ? 'admin' : 'editor',
      view: {
        label: 'Restore',
        help: 'Undoes the deletion.',
        inputs: [],
        hasPreview: false,
        download: false,
      },
      appliesTo: ({ isDeleted }) => isDeleted === true,
      handle,
    },
  ]
}

async function handle({ context, model, isPost, records }: ActionCall): Promise<ActionAnswer> {
  if (!isPost) return {}
  const count = await restoreRecords(
    context,
    model,
    records.map(({ id }) => id),
  )
  const only = records.length === 1 && `“${records[0]?.title}”`
  if (count === 0) throw new Refusal(only ? `${only} is not deleted.` : 'None of these is deleted.')
  return success(
    `Restored ${only || counted(count, inSentence(model.label), inSentence(model.pluralLabel))}.`,
  )
}
