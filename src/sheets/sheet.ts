import { checkSize } from './limits.js'

/** A cell whose file says what it is. `text` is to be taken as it stands; `fault` holds a reason. */
export interface Marked {
  kind: 'text' | 'number' | 'date' | 'json' | 'fault'
  text: string
  reason?: string
  /** In a workbook: what the cell holds, how it shows that, and whether a formula gave it. */
  number?: number
  look?: Look
  isComputed?: boolean
}

/** A number format. */
export interface Look {
  shows: 'date' | 'percent' | 'number'
  hasShortYear: boolean
  /** Nothing where the format is the reader's own, or hides digits behind an exponent. */
  text(value: number | string): string | undefined
  /** A plain decimal, if the format has a fixed number of places. */
  rounded(number: number): string | undefined
}

/** Plain text is tidied, and blank is `''`. Only a JSON row can leave a cell out. */
export type Cell = string | Marked | undefined

export interface SheetRow {
  line: number
  cells: Cell[]
}

export interface Sheet {
  /** Any workbook counts as xlsx. */
  format: 'csv' | 'xlsx' | 'json'
  /** Without the empty ones. */
  rows: SheetRow[]
  delimiter?: string
}

/** How far down a header is looked for. */
export const TOP_ROWS = 50

export function textOf(cell: Cell): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '')
}

/** Takes off what nobody sees in a spreadsheet. */
export function tidy(text: string): string {
  const trimmed = text.trim()
  if (!/[^ -~]/.test(trimmed)) return trimmed
  return trimmed
    .replace(/^[\u200B\u200E\u200F]|[\u200B\u200E\u200F]$/g, '')
    .replace(/[\u00A0\u202F]/g, ' ')
    .normalize()
}

/** Gives a function that adds a row to `rows` unless it is empty, within the limits. */
export function collectInto(rows: SheetRow[]): (row: SheetRow) => void {
  let cells = 0
  return (row) => {
    if (row.cells.every((cell) => !cell)) return
    checkSize(rows.push(row), (cells += row.cells.length))
  }
}
