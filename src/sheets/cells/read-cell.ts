import { Refusal } from '../../base/refusal.js'
import type { Scalar, Value } from '../../schema/declarations/description.js'
import { isGridOfJson } from '../../values/unusual.js'
import { isExcerpt } from '../long-values.js'
import { textOf, tidy, type Cell } from '../sheet.js'
import type { Habits, Readable } from './column.js'
import { fromSerial, readDate } from './dates.js'
import { CUT_DIGITS, hasCutDigits, readNumber } from './numbers.js'
import { plainName } from './plain-name.js'
import { roundedAsShown, shownName, shownText, wasCut } from './shown.js'

const ONLY_A_PART =
  'This is only the start of a long value. Import the workbook as it was exported, or leave the column out.'
const YES = /^(ja|j|s[ií]|sim|oui|wahr|verdadero|vrai|x|✓|✔|on|yes|y|true|t|1)$/i
const NO = /^(nein|nee|non|não|falsch|falso|faux|✗|off|no|n|false|f|0)$/i

/** The cell as a form would send it. Blank is `null`; what the field will refuse stays as it is. */
export function readCell(cell: Cell, field: Readable, habits: Habits): Value | undefined {
  if (cell === undefined) return undefined
  if (cell === '') return null
  if (typeof cell === 'object' && cell.kind === 'fault') throw new Refusal(cell.reason ?? '')
  if (typeof cell === 'string' && isExcerpt(cell)) throw new Refusal(ONLY_A_PART)
  if (!field.isList) return readScalar(cell, field, habits)
  const text = (field.type === 'text' ? shownText(cell) : textOf(cell)).trim()
  const items = text.split(/[;|\n]/.test(text) ? /[;|\n]/ : ',').map(tidy)
  return (
    jsonList(text, field) ?? items.filter(Boolean).map((item) => readScalar(item, field, habits))
  )
}

function readScalar(cell: Cell, field: Readable, habits: Habits): Scalar {
  const { type, choices } = field
  const [kind, exact] = [typeof cell === 'object' ? cell.kind : undefined, textOf(cell)]
  if (wasCut(cell) && (type === 'text' || type === 'bigint')) throw new Refusal(CUT_DIGITS)
  if (!choices && (type === 'text' || type === 'bytes')) return shownText(cell)
  const text = kind ? tidy(exact) : exact
  if (text === '') return null
  if (choices) return chosen(tidy(shownName(cell)), choices) ?? chosen(text, choices) ?? text
  switch (type) {
    case 'integer':
    case 'bigint':
    case 'float':
    case 'decimal':
      if (kind === 'number') return roundedAsShown(cell, field) ?? text
      if (type !== 'float' && hasCutDigits(text)) throw new Refusal(CUT_DIGITS)
      return readNumber(text, habits.decimal)
    case 'date':
    case 'time':
    case 'instant':
      return readDate(dateText(cell, type, habits), type, habits.dates, habits.latest)
    case 'boolean':
      if (YES.test(text) || NO.test(text)) return YES.test(text)
      return text
    default:
      return type === 'reference' ? shownName(cell) : exact
  }
}

function dateText(cell: Cell, type: string, { latest }: Habits): string {
  const text = tidy(textOf(cell))
  if (typeof cell !== 'object') return text
  if (cell.kind === 'number') return serialAsDate(text, type)
  // A spreadsheet takes a typed 29 for 2029, and does not show that it did.
  const isMisplaced =
    latest && cell.look?.hasShortYear && /^20\d\d-/.test(text) && text.slice(0, 10) > latest
  return isMisplaced ? `19${text.slice(2)}` : text
}

/** A number of up to four digits is more likely a year than a day before 1928. */
function serialAsDate(text: string, type: string): string {
  const isSerial = type === 'time' ? Number(text) < 1 : Number(text) >= 10_000
  return (isSerial && fromSerial(Number(text))) || text
}

export function chosen(
  text: string,
  choices: NonNullable<Readable['choices']>,
): string | undefined {
  if (choices.some(({ value }) => value === text)) return text
  const name = plainName(text)
  const [found, other] = choices.filter(({ value, label }) =>
    [value, label].some((each) => name !== '' && plainName(each) === name),
  )
  return found && !other ? found.value : undefined
}

function jsonList(text: string, { type }: Readable): Scalar[] | undefined {
  if (!text.startsWith('[')) return undefined
  // Numbers among numbers are taken as text, so that no digit is lost.
  const hasOthers = (type === 'json' ? /["{]|.\[/s : /["{]/).test(text)
  const isFlat = type !== 'float' && type !== 'integer' && !hasOthers
  try {
    const items = JSON.parse(isFlat ? text.replace(/-?\d[\d.e+-]*/gi, '"$&"') : text) as unknown[]
    const keepsLists = type !== 'json' || isGridOfJson(items)
    return items.map((item) =>
      typeof item === 'object' && item !== null && !(keepsLists && Array.isArray(item))
        ? JSON.stringify(item)
        : (item as Scalar),
    )
  } catch {
    return undefined
  }
}
