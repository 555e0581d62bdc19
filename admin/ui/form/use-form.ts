import { useState, type Dispatch, type SetStateAction } from 'react'
import { useSearchParams } from 'react-router-dom'
import type { Value, Values } from '../../../src/schema/declarations/description.js'
import type { ActionAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import type { Handed } from '../adminjs/contract.js'
import { errorsOf, postForm, refusalOf, type Errors } from '../base/api.js'
import { modelPath, recordPath } from '../base/paths.js'
import { changesIn, draftOf, draftsOf, isSame, newDraft, valuesIn } from '../values/draft.js'
import { baseOf } from './conflicts.js'
import { afterHanding, withHanded, without, type Entered } from './handed.js'
import * as inline from './inline-drafts.js'

export interface Form {
  entered: Entered
  rows: inline.RowDraft[]
  /** The record's own values, as they would be sent. */
  values: Values
  errors: Errors
  /** Why the last save was declined. */
  refusal?: string
  /** What others have stored meanwhile in fields that were changed here too. */
  conflicts: Values
  isDirty: boolean
  isSaving: boolean
  set: (name: string, value: Value) => void
  hand: (changes: Handed) => void
  setRows: Dispatch<SetStateAction<inline.RowDraft[]>>
  save: () => Promise<ActionAnswer>
}

/** The state of a record's form. Later versions of `opened` do not disturb what is typed. */
export function useForm(model: ModelView, opened?: RecordView): Form {
  const [query] = useSearchParams()
  const [record] = useState(opened)
  const fields = model.fields.filter(({ name, editable, isVirtual }) => {
    if (isVirtual && !model.editFields?.includes(name)) return false
    return record ? editable === 'always' : editable !== 'never'
  })
  const [start, setStart] = useState(() =>
    record ? draftOf(record, fields) : newDraft(fields, query),
  )
  const [{ draft, handed }, setTyped] = useState({ draft: start, handed: {} as Handed })
  const [rows, setRows] = useState(() =>
    inline
      .inlineLists(model)
      .flatMap((related) => (related.name === query.get('_add') ? [inline.newRow(related)] : [])),
  )
  const [errors, setErrors] = useState<Errors>({})
  const [refusal, setRefusal] = useState<string>()
  const [conflicts, setConflicts] = useState<Values>({})
  const [isSaving, setSaving] = useState(false)
  const entered = { fields, record, start, draft, handed }
  const typed = record ? changesIn(fields, draft, start) : valuesIn(fields, draft)
  const { values, flat } = withHanded(typed, entered)

  const set = (name: string, value: Value): void => {
    setTyped((last) => ({
      draft: { ...last.draft, [name]: value },
      handed: without(last.handed, name),
    }))
    setErrors((last) => ({ ...last, [name]: undefined }))
  }
  const hand = (changes: Handed): void => {
    setTyped((last) => afterHanding({ ...entered, ...last }, changes))
    setErrors((last) => Object.keys(changes).reduce(without, last))
  }
  const save = async (): Promise<ActionAnswer> => {
    setSaving(true)
    const body = { ...values, ...flat, ...inline.rowsAsSent(rows) }
    const answer = await (record
      ? postForm(recordPath(model.name, record.id, 'edit'), {
          ...body,
          _base: baseOf(record, fields, values, conflicts),
        })
      : postForm(modelPath(model.name, 'new'), body))
    setSaving(false)
    setErrors(errorsOf(answer))
    setRefusal(refusalOf(answer))
    setRows((all) => inline.afterAnswer(all, rows, answer))
    // Having been shown the other value, staff overwrite it by saving again.
    setConflicts({ ...conflicts, ...answer.conflicts })
    setStart({ ...start, ...draftsOf(fields, answer.conflicts ?? {}) })
    return answer
  }

  const isDirty =
    !isSame(draft, start) || Object.keys(flat).length > 0 || inline.changedRows(rows).length > 0
  return {
    entered,
    rows,
    values,
    errors,
    refusal,
    conflicts,
    isDirty,
    isSaving,
    set,
    hand,
    setRows,
    save,
  }
}
