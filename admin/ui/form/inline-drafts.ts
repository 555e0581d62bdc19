import type { Values } from '../../../src/schema/declarations/description.js'
import type {
  ActionAnswer,
  FieldView,
  InlineRow,
  ModelView,
  RecordView,
  RelatedView,
} from '../../protocol/protocol.js'
import type { Handed } from '../adminjs/contract.js'
import { errorsOf, type Errors } from '../base/api.js'
import { fieldsNamed, findModel } from '../base/state.js'
import { changesIn, draftOf, draftsOf, isSame, newDraft, valuesIn } from '../values/draft.js'
import { baseOf } from './conflicts.js'
import { withHanded, type Entered } from './handed.js'

/** A row of an inline list that staff have added or touched. It outlives the list's paging. */
export interface RowDraft {
  key: string
  related: RelatedView
  /** Absent for a new row. */
  record?: RecordView
  start: Values
  values: Values
  handed?: Handed
  isRemoved?: boolean
  /** By field; the row's own error is under ''. */
  errors?: Errors
  /** What others have stored meanwhile in fields that were changed here too. */
  conflicts?: Values
}

let addedRows = 0

export function inlineLists(model: ModelView, isNew = false): RelatedView[] {
  return model.related.filter(
    (related) => (related.inlineFields || (isNew && related.newFields)) && findModel(related.model),
  )
}

export function inlineFieldsOf({ model, inlineFields = [] }: RelatedView): FieldView[] {
  return fieldsNamed(findModel(model)!, inlineFields)
}

export function newRow(related: RelatedView): RowDraft {
  const start = newDraft(inlineFieldsOf(related))
  return { key: `new-${++addedRows}`, related, start, values: start }
}

export function rowOf(related: RelatedView, record: RecordView): RowDraft {
  const start = draftOf(record, inlineFieldsOf(related))
  return { key: `${related.name}:${record.id}`, related, record, start, values: start }
}

/** A new row that was left untouched is no change. */
export function changedRows(rows: RowDraft[]): RowDraft[] {
  return rows.filter(
    (row) =>
      row.isRemoved ||
      !isSame(row.start, row.values) ||
      !isSame(withHanded({}, enteredIn(row)).flat, {}),
  )
}

export function enteredIn({ related, record, start, values, handed = {} }: RowDraft): Entered {
  const fields = inlineFieldsOf(related).filter(({ editable }) => editable !== 'never')
  return { fields, record, start, draft: values, handed }
}

export function rowsAsSent(rows: RowDraft[]): Record<string, InlineRow[]> {
  const lists: Record<string, InlineRow[]> = {}
  for (const row of changedRows(rows)) (lists[row.related.name] ??= []).push(rowAsSent(row))
  return lists
}

function rowAsSent(row: RowDraft): InlineRow {
  const entered = enteredIn(row)
  const { fields, record, start, draft } = entered
  if (record && row.isRemoved) return { _id: record.id, _delete: true }
  const typed = record ? changesIn(fields, draft, start) : valuesIn(fields, draft)
  const { values, flat } = withHanded(typed, entered)
  const known = record && { _id: record.id, _base: baseOf(record, fields, values, row.conflicts) }
  return { ...known, ...values, ...flat }
}

/** The server names a row by its place among those sent, as in `projects.2.name`. */
export function afterAnswer(rows: RowDraft[], sent: RowDraft[], answer: ActionAnswer): RowDraft[] {
  return rows.map((row) => {
    const place = changedRows(sent)
      .filter(({ related }) => related === row.related)
      .findIndex(({ key }) => key === row.key)
    const prefix = `${row.related.name}.${place}`
    const conflicts = below(prefix, answer.conflicts ?? {})
    return {
      ...row,
      errors: below(prefix, errorsOf(answer)),
      conflicts: { ...row.conflicts, ...conflicts },
      start: { ...row.start, ...draftsOf(inlineFieldsOf(row.related), conflicts) },
    }
  })
}

function below<Item>(prefix: string, byKey: Record<string, Item>): Record<string, Item> {
  const own = Object.entries(byKey).filter(([key]) => `${key}.`.startsWith(`${prefix}.`))
  return Object.fromEntries(own.map(([key, item]) => [key.slice(prefix.length + 1), item]))
}
