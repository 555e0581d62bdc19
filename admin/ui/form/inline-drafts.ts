import type { FieldDescription, Values } from '../../../src/schema/description.js'
import type { InlineRow, ModelView, RecordView, RelatedView } from '../../protocol.js'
import type { Errors } from '../api.js'
import { fieldsNamed, findModel } from '../state.js'
import { changesIn, draftOf, isSame, newDraft, valuesIn } from '../values/draft.js'

/** A row of an inline list that staff have added or touched. It outlives the list's paging. */
export interface RowDraft {
  key: string
  related: RelatedView
  /** Absent for a new row. */
  record?: RecordView
  start: Values
  values: Values
  isRemoved?: boolean
  /** By field; the row's own error is under ''. */
  errors?: Errors
}

let addedRows = 0

export function inlineLists(model: ModelView): RelatedView[] {
  return model.related.filter((related) => related.inlineFields && findModel(related.model))
}

export function inlineFieldsOf({ model, inlineFields = [] }: RelatedView): FieldDescription[] {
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
  return rows.filter(({ isRemoved, start, values }) => isRemoved || !isSame(start, values))
}

export function rowsAsSent(rows: RowDraft[]): Record<string, InlineRow[]> {
  const lists: Record<string, InlineRow[]> = {}
  for (const row of changedRows(rows)) (lists[row.related.name] ??= []).push(rowAsSent(row))
  return lists
}

function rowAsSent({ related, record, start, values, isRemoved }: RowDraft): InlineRow {
  const fields = inlineFieldsOf(related).filter(({ editable }) => editable !== 'never')
  if (!record) return valuesIn(fields, values)
  return { _id: record.id, ...(isRemoved ? { _delete: true } : changesIn(fields, values, start)) }
}

/** The server names a row by its place among those sent, as in `projects.2.name`. */
export function errorsByRow(sent: RowDraft[], errors: Errors): Map<string, Errors> {
  const changed = changedRows(sent)
  const entries = changed.map((row) => {
    const place = changed.filter(({ related }) => related === row.related).indexOf(row)
    const prefix = `${row.related.name}.${place}`
    const own = Object.entries(errors).filter(([key]) => `${key}.`.startsWith(`${prefix}.`))
    const named = own.map(([key, message]) => [key.slice(prefix.length + 1), message] as const)
    return [row.key, Object.fromEntries(named)] as const
  })
  return new Map(entries)
}
