// What a cell looks like, in whatever language its heading is.
import type { FileCell } from '../../schema/declarations/define-import.js'
import { readDate } from '../../sheets/cells/dates.js'
import { textOf, type Cell } from '../../sheets/sheet.js'

const LONGEST = 60
const TIGHT_DATE = /^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d$/
const BARE_NUMBER = /^\d+([.,]\d+)?$/
// A currency or a mark such as "CR" may stand on either side. "INV-1" and "R01" are no amounts.
const AMOUNT =
  /^[-+−–(]?\s?(?:\p{L}{0,2}\p{Sc}\s?|\p{L}{1,4}\.?\s|\p{Lu}{3}(?=\d+[.,]\d))?[-+−–(]?\s?\d(?:[\d.,'’ ]*\d)?(?:[.,]--?)?[-+)]?(?:\s?[\p{L}\p{Sc}]{1,6}\.?){0,2}\s?[-+)]?$/u

export function shaped(cell: Cell): FileCell {
  const text = textOf(cell).trim()
  if (typeof cell !== 'object') return { text, shape: shapeOf(text) }
  if (cell.kind === 'date') return { text, shape: 'date' }
  // A workbook has an amount's currency in its number format.
  const shown = cell.number === undefined ? undefined : cell.look?.text(cell.number)?.trim()
  return shown && /[\p{L}\p{Sc}]/u.test(shown)
    ? { text: shown, shape: 'number' }
    : { text, shape: shapeOf(text) }
}

function shapeOf(given: string): FileCell['shape'] {
  const text = given.slice(0, LONGEST + 1).normalize('NFKC')
  if (text === '') return 'empty'
  if (text.length > LONGEST || !/\d/.test(text)) return 'text'
  if (BARE_NUMBER.test(text)) return TIGHT_DATE.test(text) ? 'date' : 'number'
  if (/^(19|20)\d\d-\d\d-\d\d/.test(readDate(text, 'instant', 'dmy'))) return 'date'
  return AMOUNT.test(text) ? 'number' : 'text'
}

/** A line of a table of dated amounts. */
export function isEntry(cells: FileCell[]): boolean {
  return ['date', 'number'].every((wanted) => cells.some(({ shape }) => shape === wanted))
}
