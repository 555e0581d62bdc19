// Where a row has little room, on a phone or a card, it shows its status and a few values.
import type { FieldView, RecordView } from '../../protocol/protocol.js'
import { isBlank } from '../values/draft.js'
import { valueOf } from '../values/record-values.js'

// Two lines of two values. An instant takes a whole line.
const PLACES = 4

export function statusAmong(columns: FieldView[]): FieldView | undefined {
  const single = columns.filter(({ isList }) => !isList)
  const named = single.filter(({ choices, type }) => choices && type !== 'boolean')
  return (
    named.find(({ name }) => /status|state/i.test(name)) ??
    named.find(({ choices }) => choices?.some(({ tone }) => tone)) ??
    named[0] ??
    single.find(({ type }) => type === 'boolean')
  )
}

/** Of those with a value, who and how much come first. They keep the columns' order. */
export function detailsAmong(columns: FieldView[], record: RecordView): FieldView[] {
  const filled = columns.filter(
    (field) => field.components?.list || !isBlank(valueOf(record, field)),
  )
  const first = [
    filled.find(({ target }) => target) ?? [],
    filled.filter(({ currency }) => currency),
  ]
  const kept: FieldView[] = []
  let free = PLACES
  for (const field of new Set([...first.flat(), ...filled])) {
    const size = field.type === 'instant' ? 2 : 1
    if (size > free) continue
    kept.push(field)
    free -= size
  }
  return filled.filter((field) => kept.includes(field))
}
