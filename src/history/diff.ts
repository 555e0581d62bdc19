// What an entry shows of a change: the shown fields alone, and of long values only a part.
import type { Change } from '../reading/change.js'
import type { Named, StoredRecord } from '../reading/read.js'
import type { Field, Model } from '../schema/catalog/model.js'
import { shownFields } from '../schema/catalog/presentation.js'
import type { Scalar } from '../schema/declarations/description.js'
import { isSameValue } from '../values/parse-changes.js'
import type { ChangeKind, FieldChange, RecordChange, Side } from './entry.js'
import { LONGEST_SHOWN, MOST_ITEMS_SHOWN } from './limits.js'

const LEAD_IN = 200

export function describeChange(change: Change): RecordChange {
  const { model, before, after, removal } = change
  const { id = '', title = '' } = after ?? before ?? {}
  const fields = changedFields(change).map((field) => [field.name, sidesOf(field, change)] as const)
  const along = removal?.along ?? []
  return {
    kind: kindOf(change),
    model: model.name,
    id,
    title,
    fields: Object.fromEntries(fields),
    along,
  }
}

export function kindOf({ model, before, after, isRestored }: Change): ChangeKind {
  if (!before) return isRestored ? 'restore' : 'add'
  if (!after) return 'delete'
  if (!model.declaration.softDelete || before.values.isDeleted === after.values.isDeleted)
    return 'edit'
  return after.values.isDeleted ? 'delete' : 'restore'
}

export function recordedFields(model: Model): Field[] {
  return shownFields(model).filter(
    (field) => field.kind !== 'computed' && !(field.kind === 'column' && field.isUpdatedAt),
  )
}

export function changedFields({ model, before, after, files }: Change): Field[] {
  return recordedFields(model).filter((field) => {
    const blank = field.isList ? [] : null
    const [was = blank, is = blank] = [before, after].map((record) => record?.values[field.name])
    // A file is read as its size, which another file may have too.
    if (field.type === 'bytes') return !!files?.[field.name] || String(was) !== String(is)
    return !isSameValue(field, was, is)
  })
}

function sidesOf(field: Field, { before, after }: Change): FieldChange {
  const start = firstDifference(before?.values[field.name], after?.values[field.name])
  const side = (record?: StoredRecord, other?: StoredRecord): Side | undefined => {
    if (!record) return undefined
    if (field.kind === 'links') return targetsSide(linksOnlyIn(field, record, other))
    const value = record.values[field.name] ?? null
    const currency = field.currency === undefined ? undefined : record.values[field.currency]
    const items = [value].flat()
    const shown = shorten(items, start)
    return {
      value: field.isList ? shown : (shown[0] ?? null),
      titles: record.targets[field.name]?.map(({ title }) => title),
      currency: typeof currency === 'string' ? currency : undefined,
      isCut: items.some((item, index) => item !== shown[index]) || undefined,
    }
  }
  return { before: side(before, after), after: side(after, before) }
}

export function linksOnlyIn({ name }: Field, record: StoredRecord, other?: StoredRecord): Named[] {
  const shared = new Set(other?.targets[name]?.map(({ id }) => id))
  return (record.targets[name] ?? []).filter(({ id }) => !shared.has(id))
}

function targetsSide(targets: Named[]): Side {
  const shown = targets.slice(0, MOST_ITEMS_SHOWN)
  return {
    value: shown.map(({ id }) => id),
    titles: shown.map(({ title }) => title),
    isCut: shown.length < targets.length || undefined,
  }
}

function firstDifference(one: unknown, other: unknown): number {
  if (typeof one !== 'string' || typeof other !== 'string') return 0
  let index = 0
  while (index < one.length && one[index] === other[index]) index++
  return index
}

/** A long text is shown from shortly before the place where it changed. */
function shorten(items: Scalar[], changedAt: number): Scalar[] {
  const kept = items.slice(0, MOST_ITEMS_SHOWN)
  const room = Math.max(LEAD_IN, Math.floor(LONGEST_SHOWN / kept.length))
  const start = Math.max(0, changedAt - LEAD_IN)
  return kept.map((item) => {
    if (typeof item !== 'string' || item.length <= room) return item
    const part = item.slice(start, start + room).replace(/\p{Surrogate}/gu, '')
    return `${start > 0 ? '…' : ''}${part}${start + room < item.length ? '…' : ''}`
  })
}
