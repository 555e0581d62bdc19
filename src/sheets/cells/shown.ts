// A workbook's cell holds one thing and may show another. Its owner knows only what it shows.
import { plainDecimal } from '../../values/numbers.js'
import { textOf, tidy, type Cell } from '../sheet.js'
import type { Readable } from './column.js'

// A spreadsheet keeps 15 digits, and fills the rest with zeros.
const CUT = /^-?\d{15}0+$/
const RESULT_OF_DIVISION = 10

export function shownText(cell: Cell): string {
  if (typeof cell !== 'object' || cell.number === undefined) return textOf(cell)
  return tidy(cell.look?.text(cell.number) ?? '') || cell.text
}

/** For a choice or a reference: M-0042 and 007 are names, and 1,234.00 is only 1234. */
export function shownName(cell: Cell): string {
  const shown = typeof cell === 'object' && cell.kind === 'number' ? shownText(cell) : ''
  return /^0\d|[^\d.,]/.test(shown) ? shown : textOf(cell)
}

export function wasCut(cell: Cell): boolean {
  return typeof cell === 'object' && cell.number !== undefined && CUT.test(cell.text)
}

/** Digits that the cell hides are kept if someone typed them and the field has room for them. */
export function roundedAsShown(cell: Cell, field: Readable): string | undefined {
  if (typeof cell !== 'object' || cell.kind !== 'number' || cell.number === undefined) return
  const places = cell.text.split('.')[1]?.length ?? 0
  if (places === 0 || field.type === 'float') return undefined
  const isComputed = cell.isComputed || places >= RESULT_OF_DIVISION
  if (!isComputed && places <= placesIn(field)) return undefined
  const rounded = plainDecimal(cell.look?.rounded(cell.number) ?? '')
  return rounded === cell.text ? undefined : rounded
}

function placesIn({ type, sqlType, native }: Readable): number {
  if (type !== 'decimal') return 0
  return sqlType === 'money' ? 2 : (native?.args[1] ?? Infinity)
}
