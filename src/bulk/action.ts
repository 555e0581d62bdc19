import { createHash } from 'node:crypto'
import { recordsInWords } from '../base/words.js'
import { declaredNeeds, permitAll, withinRights } from '../reading/action-rights.js'
import { permit } from '../reading/permit.js'
import { lockRows, selectRecords } from '../reading/read.js'
import type { Model } from '../schema/catalog/model.js'
import { rowsWhere, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { RecordAction } from '../schema/declarations/define-action.js'
import type { Values } from '../schema/declarations/description.js'
import type { Report } from '../schema/declarations/report.js'
import { rehearse } from '../storing/transact.js'
import { parseInputs } from '../values/inputs.js'
import type { Input } from '../values/parse-changes.js'
import { labelOf, runOnRecord } from '../writing/run-action.js'
import { claim } from '../writing/save.js'
import { oneByOne, type Operation } from './operation.js'

/** Passes over the records whose page would not offer the action. */
export function actionOperation(
  context: Context,
  model: Model,
  { name, action }: { name: string; action: RecordAction },
  given: Input,
): Operation {
  permit(context, model, action.role ?? 'editor')
  permitAll(context, declaredNeeds(action))
  const input = parseInputs(context, action.inputs, given)
  const label = labelOf({ name, action })
  return {
    model,
    label,
    keepsUndo: false,
    inWords: (count) => `Ran “${label}” on ${recordsInWords(model, count)}.`,
    async onRecords(writing, where) {
      await action.lock?.(writing, rowsWhere(model, where))
      await lockRows(writing, model, where)
      const records = await selectRecords(writing, model, { where, fields: [] })
      const ran = await oneByOne(writing, model, records, async (own, { id }) => {
        const before = await claim(own, model, id)
        if (action.when && !action.when(before.values)) return false
        await runOnRecord(own, { model, action, before, input: withOwnKeys(action, input, id) })
        return true
      })
      return ran.filter(Boolean).length
    },
  }
}

export function previewOnAll(
  context: Context,
  model: Model,
  { action, where }: { action: RecordAction; where: Where },
  given: Input,
): Promise<Report | undefined> {
  permit(context, model, action.role ?? 'editor')
  const input = parseInputs(context, action.inputs, given)
  const chosen = rowsWhere(model, where)
  return rehearse(context, model, async (writing) =>
    action.previewAll?.({ ...withinRights(writing, model, action), input, chosen }),
  )
}

/** A key that makes a repeated submit count once must do so for each record, not for all together. */
function withOwnKeys({ inputs = {} }: RecordAction, input: Values, id: string): Values {
  const keys = Object.keys(inputs).filter(
    (name) => inputs[name]?.widget === 'once' && input[name] !== null,
  )
  const own = (name: string): string =>
    createHash('sha256')
      .update(`${String(input[name])}/${id}`)
      .digest('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
  return { ...input, ...Object.fromEntries(keys.map((name) => [name, own(name)])) }
}
