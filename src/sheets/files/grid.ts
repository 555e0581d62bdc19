// What the readers of xlsx, xls and ods have in common.
import { plainDecimal } from '../../values/numbers.js'
import { fromSerial } from '../cells/dates.js'
import { checkColumns } from '../limits.js'
import { tidy, type Cell, type Look, type SheetRow } from '../sheet.js'

/** Lines count from 1 and columns from 0. Both ends belong to it. */
export interface Area {
  top: number
  bottom: number
  left: number
  right: number
}

export interface Grid {
  rows: SheetRow[]
  merges: Area[]
  hiddenLines: Set<number>
  hiddenColumns: Set<number>
  /** Those that a table has as its totals. */
  totalLines: Set<number>
  /** Those with a formula that sums up the cells above it. */
  summingLines: Set<number>
}

export interface Workbook {
  /** Of the sheets that are not hidden. */
  names: string[]
  /** `isRaw` takes text exactly as it stands. */
  read(name: string, options?: { most?: number; isRaw?: boolean }): Promise<Grid>
}

const DAYS_TO_1904 = 1462
const AGGREGATE =
  /^[=+]?(?:ROUND\()?(?:SUM|AVERAGE|COUNTA?|SUBTOTAL|AGGREGATE)\((?:\d+[,;] ?){0,2}([A-Z]+\d+:[A-Z]+\d+)\)/i

export const UNCALCULATED: Cell = {
  kind: 'fault',
  text: '=',
  reason: 'This formula has no result yet. Open the workbook and save it again.',
}

export function emptyGrid(): Grid {
  return {
    ...{ rows: [], merges: [], hiddenLines: new Set(), hiddenColumns: new Set() },
    ...{ totalLines: new Set(), summingLines: new Set() },
  }
}

export function put(row: SheetRow, column: number, cell: Cell): void {
  if (cell === '') return
  checkColumns(column + 1, row.line)
  while (row.cells.length < column) row.cells.push('')
  row.cells[column] = cell
}

export function columnIndex(address: string): number {
  const letters = /^[A-Z]{1,3}/.exec(address)?.[0] ?? 'A'
  return [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
}

export function areaOf(range: string): Area {
  const [from = '', to = from] = range.toUpperCase().split(':')
  const lineOf = (address: string): number => Number(address.replace(/\D/g, ''))
  return { top: lineOf(from), bottom: lineOf(to), left: columnIndex(from), right: columnIndex(to) }
}

export function sumsAbove(formula: string, line: number, column: number): boolean {
  const range = AGGREGATE.exec(formula.replaceAll('$', ''))?.[1]
  if (!range) return false
  const { bottom, left, right } = areaOf(range)
  return bottom < line && left === column && right === column
}

export function errorCell(text: string): Cell {
  return { kind: 'fault', text, reason: 'This cell holds an error.' }
}

export function textCell(text: string, look?: Look): Cell {
  return tidy((text && look?.text(text)) || text).replaceAll('\r\n', '\n')
}

/** A number is read to 15 digits, and a percentage as such. */
export function numberCell(
  held: number,
  look: Look | undefined,
  { countsFrom1904, isComputed }: { countsFrom1904: boolean; isComputed: boolean },
): Cell {
  const serial = held + (countsFrom1904 && held >= 1 ? DAYS_TO_1904 : 0)
  const date = look?.shows === 'date' ? fromSerial(serial) : undefined
  if (date) return { kind: 'date', text: date, number: serial, look }
  const shown = look?.shows === 'percent' ? held * 100 : held
  const digits = Number.isSafeInteger(shown) ? String(shown) : shown.toPrecision(15)
  const text = plainDecimal(digits) ?? digits
  return {
    kind: 'number',
    text,
    number: held,
    look: look?.shows === 'date' ? undefined : look,
    isComputed,
  }
}
