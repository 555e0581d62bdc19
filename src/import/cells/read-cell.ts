import { Refusal } from '../../refusal.js'
import type { FieldDescription, Scalar, Value } from '../../schema/description.js'
import { plainName } from '../names.js'
import { textOf, tidy, type Cell } from '../sheet.js'
import { fromSerial, readDate } from './dates.js'
import type { Habits } from './habits.js'
import { readNumber } from './numbers.js'

export type Readable = Pick<FieldDescription, 'type' | 'isList' | 'choices'>

const YES = /^(ja|j|s[ií]|sim|oui|wahr|verdadero|vrai|x|✓|✔|on|yes|y|true|t|1)$/i
const NO = /^(nein|nee|non|não|falsch|falso|faux|✗|off|no|n|false|f|0)$/i

/** The cell as a form would send it. Blank is `null`; what the field will refuse stays as it is. */
export function readCell(cell: Cell, field: Readable, habits: Habits): Value | undefined {
  if (cell === undefined) return undefined
  if (cell === '') return null
  if (typeof cell === 'object' && cell.kind === 'fault') throw new Refusal(cell.reason ?? '')
  if (!field.isList) return readScalar(cell, field, habits)
  const text = textOf(cell).trim()
  const items = text.split(/[;|\n]/.test(text) ? /[;|\n]/ : ',').map(tidy)
  return (
    jsonList(text, field) ?? items.filter(Boolean).map((item) => readScalar(item, field, habits))
  )
}

function readScalar(cell: Cell, { type, choices }: Readable, habits: Habits): Scalar {
  const [kind, exact] = [typeof cell === 'object' ? cell.kind : undefined, textOf(cell)]
  if (!choices && (type === 'text' || type === 'bytes')) return exact
  const text = kind ? tidy(exact) : exact
  if (text === '') return null
  if (choices) return chosen(text, choices)
  switch (type) {
    case 'integer':
    case 'bigint':
    case 'float':
    case 'decimal':
      return kind === 'number' ? text : readNumber(text, habits.decimal)
    case 'date':
    case 'time':
    case 'instant':
      return readDate(kind === 'number' ? serialAsDate(text, type) : text, type, habits.dates)
    case 'boolean':
      if (YES.test(text) || NO.test(text)) return YES.test(text)
      return text
    default:
      return exact
  }
}

/** A number of up to four digits is more likely a year than a day before 1928. */
function serialAsDate(text: string, type: string): string {
  const isSerial = type === 'time' ? Number(text) < 1 : Number(text) >= 10_000
  return (isSerial && fromSerial(Number(text))) || text
}

function chosen(text: string, choices: NonNullable<Readable['choices']>): string {
  if (choices.some(({ value }) => value === text)) return text
  const name = plainName(text)
  const [found, other] = choices.filter(({ value, label }) =>
    [value, label].some((each) => name !== '' && plainName(each) === name),
  )
  return found && !other ? found.value : text
}

function jsonList(text: string, { type }: Readable): Scalar[] | undefined {
  if (!text.startsWith('[')) return undefined
  // Numbers in a flat list are taken as text, so that no digit is lost.
  const isFlat = type !== 'float' && type !== 'integer' && !/["{]|.\[/s.test(text)
  try {
    const items = JSON.parse(isFlat ? text.replace(/-?\d[\d.e+-]*/gi, '"$&"') : text) as unknown[]
    return items.map((item) =>
      typeof item === 'object' && item !== null ? JSON.stringify(item) : (item as Scalar),
    )
  } catch {
    return undefined
  }
}
