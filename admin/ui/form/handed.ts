// What AdminJS's components hand to `onChange`, beside the draft of Duebook's own editors.
import type { Value, Values } from '../../../src/schema/declarations/description.js'
import { blankRecord, type FieldView, type RecordView } from '../../protocol/protocol.js'
import type { Handed } from '../adminjs/contract.js'
import type { Errors } from '../base/api.js'
import { changesIn, draftsOf, isSame } from '../values/draft.js'
import { valueOf } from '../values/record-values.js'

/** A form's or an inline row's values. */
export interface Entered {
  fields: FieldView[]
  /** Absent for a new record. */
  record?: RecordView
  start: Values
  draft: Values
  handed: Handed
}

/** Duebook's editors show a handed value too, where they can hold it. */
export function afterHanding(entered: Entered, changes: Handed): Pick<Entered, 'draft' | 'handed'> {
  const draft = { ...entered.draft }
  for (const field of entered.fields.filter(({ name }) => name in changes)) {
    const given = changes[field.name]
    if (hasFile(given)) continue
    const value = isKept(entered, field.name, given)
      ? storedIn(entered, field.name)
      : asValue(field, given)
    Object.assign(draft, draftsOf([field], { [field.name]: value }))
  }
  return { draft, handed: { ...entered.handed, ...changes } }
}

/** A component that hands back what was there, or `''` for nothing, has changed nothing. */
function isKept(entered: Entered, name: string, given: unknown): boolean {
  const stored = storedIn(entered, name)
  if (stored === null) return given === undefined || given === '' || isSame(given, [])
  return !hasFile(given) && isSame(given, stored)
}

function storedIn({ fields, record, start }: Entered, name: string): Value {
  const field = fields.find((candidate) => candidate.name === name)
  if (!record) return start[name] ?? null
  return field ? valueOf(record, field) : (record.params[name] ?? null)
}

/** A field's value goes as Duebook's editors send it. All else goes flat, as AdminJS's forms do. */
export function withHanded(values: Values, entered: Entered): { values: Values; flat: Handed } {
  const { fields, handed } = entered
  const sent = { values: { ...values }, flat: {} as Handed }
  for (const [name, given] of Object.entries(handed)) {
    if (isKept(entered, name, given)) continue
    const field = fields.find((candidate) => candidate.name === name)
    if (field && !field.isVirtual && !hasFile(given)) sent.values[name] = asValue(field, given)
    else {
      Reflect.deleteProperty(sent.values, name)
      Object.assign(sent.flat, Object.fromEntries(flattened(name, given)))
    }
  }
  return sent
}

/** The record with what has been typed into Duebook's editors, for a component to read. */
export function asEntered({ fields, record, start, draft }: Entered, errors: Errors): RecordView {
  const { params, ...rest } = record ?? blankRecord()
  const typed = Object.entries(changesIn(fields, draft, record ? start : {}))
  const isTyped = (key: string): boolean => typed.some(([name]) => key.split('.')[0] === name)
  const items = typed.flatMap(([name, value]): [string, unknown][] => {
    if (Array.isArray(value)) return value.map((item, index) => [`${name}.${index}`, item])
    return value === null && !(name in params) ? [] : [[name, value]]
  })
  const kept = Object.entries(params).filter(([key]) => !isTyped(key))
  const faults = Object.entries(errors).flatMap(([name, message]) =>
    message ? [[name, { message }] as const] : [],
  )
  return {
    ...rest,
    params: Object.fromEntries([...kept, ...items]) as RecordView['params'],
    errors: Object.fromEntries(faults),
  }
}

export function without<Item>(byName: Record<string, Item>, name: string): Record<string, Item> {
  return Object.fromEntries(Object.entries(byName).filter(([key]) => key !== name))
}

function asValue(field: FieldView, given: unknown): Value {
  if (given === undefined || given === null || hasFile(given)) return field.isList ? [] : null
  if (field.isList && Array.isArray(given)) {
    return given.map((item) => asValue({ ...field, isList: false }, item)) as Value
  }
  if (given instanceof Date) return given.toJSON()
  if (given === '' && field.type !== 'text') return null
  return typeof given === 'object' ? JSON.stringify(given) : (given as Value)
}

/** Plugins count on getting numbers as text. */
function flattened(key: string, value: unknown): [string, unknown][] {
  if (value === undefined) return []
  if (value === null) return [[key, '__FORM_VALUE_NULL__']]
  if (value instanceof Blob) return [[key, value]]
  if (value instanceof Date) return [[key, value.toJSON()]]
  if (typeof value !== 'object') return [[key, String(value)]]
  const parts = Object.entries(value).flatMap(([name, part]) => flattened(`${key}.${name}`, part))
  const empty = Array.isArray(value) ? '__FORM_VALUE_EMPTY_ARRAY__' : '__FORM_VALUE_EMPTY_OBJECT__'
  return parts.length > 0 ? parts : [[key, empty]]
}

function hasFile(value: unknown): boolean {
  return flattened('', value).some(([, part]) => part instanceof Blob)
}
