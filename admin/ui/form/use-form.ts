import { useState, type Dispatch, type SetStateAction } from 'react'
import { useSearchParams } from 'react-router-dom'
import type {
  FieldDescription,
  Value,
  Values,
} from '../../../src/schema/declarations/description.js'
import type { ActionAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import { errorsOf, post, refusalOf, type Errors } from '../base/api.js'
import { modelPath, recordPath } from '../base/paths.js'
import { changesIn, draftOf, draftsOf, isSame, newDraft, valuesIn } from '../values/draft.js'
import { baseOf } from './conflicts.js'
import * as inline from './inline-drafts.js'

export interface Form {
  /** The fields that staff may fill in. */
  fields: FieldDescription[]
  draft: Values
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
  setRows: Dispatch<SetStateAction<inline.RowDraft[]>>
  save: () => Promise<ActionAnswer>
}

/** The state of a record's form. Later versions of `opened` do not disturb what is typed. */
export function useForm(model: ModelView, opened?: RecordView): Form {
  const [query] = useSearchParams()
  const [record] = useState(opened)
  const fields = model.fields.filter(({ editable }) =>
    record ? editable === 'always' : editable !== 'never',
  )
  const [start, setStart] = useState(() =>
    record ? draftOf(record, fields) : newDraft(fields, query),
  )
  const [draft, setDraft] = useState(start)
  const [rows, setRows] = useState(() =>
    inline
      .inlineLists(model)
      .flatMap((related) => (related.name === query.get('_add') ? [inline.newRow(related)] : [])),
  )
  const [errors, setErrors] = useState<Errors>({})
  const [refusal, setRefusal] = useState<string>()
  const [conflicts, setConflicts] = useState<Values>({})
  const [isSaving, setSaving] = useState(false)
  const values = record ? changesIn(fields, draft, start) : valuesIn(fields, draft)

  const set = (name: string, value: Value): void => {
    setDraft((last) => ({ ...last, [name]: value }))
    setErrors((last) => ({ ...last, [name]: undefined }))
  }
  const save = async (): Promise<ActionAnswer> => {
    setSaving(true)
    const body = { ...values, ...inline.rowsAsSent(rows) }
    const answer = await (record
      ? post(recordPath(model.name, record.id, 'edit'), {
          ...body,
          _base: baseOf(record, fields, values, conflicts),
        })
      : post(modelPath(model.name, 'new'), body))
    setSaving(false)
    setErrors(errorsOf(answer))
    setRefusal(refusalOf(answer))
    setRows((all) => inline.afterAnswer(all, rows, answer))
    // Having been shown the other value, staff overwrite it by saving again.
    setConflicts({ ...conflicts, ...answer.conflicts })
    setStart({ ...start, ...draftsOf(fields, answer.conflicts ?? {}) })
    return answer
  }

  const isDirty = !isSame(draft, start) || inline.changedRows(rows).length > 0
  return {
    fields,
    draft,
    rows,
    values,
    errors,
    refusal,
    conflicts,
    isDirty,
    isSaving,
    set,
    setRows,
    save,
  }
}
