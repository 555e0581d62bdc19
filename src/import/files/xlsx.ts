import { Refusal } from '../../refusal.js'
import { listed } from '../../schema/words.js'
import { plainDecimal } from '../../values/numbers.js'
import { fromSerial } from '../cells/dates.js'
import { checkColumns } from '../limits.js'
import { decide, quoted, type Reading } from '../reading.js'
import { collectInto, textOf, tidy, TOP_ROWS } from '../sheet.js'
import type { Cell, Sheet, SheetRow } from '../sheet.js'
import { readBook, type Book, type Style } from './xlsx-book.js'
import { openWorkbook, type Attributes, type Walk } from './xlsx-parts.js'

const DAYS_TO_1904 = 1462
const MOST_SHEETS = 50
const UNCALCULATED = 'This formula has no result yet. Open the workbook and save it again.'

export async function readXlsx(bytes: Buffer, reading: Reading): Promise<Sheet> {
  const walk = await openWorkbook(bytes)
  const book = await readBook(walk)
  const path = await chooseSheet(walk, book, reading)
  return { format: 'xlsx', rows: await readRows(walk, book, path) }
}

/** The sheet with the most known headings, if there is only one such. */
async function chooseSheet(walk: Walk, book: Book, reading: Reading): Promise<string> {
  const filled: (Book['sheets'][number] & { known: number })[] = []
  for (const sheet of book.sheets.slice(0, MOST_SHEETS)) {
    const rows = await readRows(walk, book, sheet.path, TOP_ROWS)
    const counts = rows.slice(0, TOP_ROWS).map(({ cells }) => reading.recognise(cells.map(textOf)))
    if (rows.length > 0) filled.push({ ...sheet, known: Math.max(...counts) })
  }
  const [best, next] = filled.toSorted((one, other) => other.known - one.known)
  const choices = filled.map(({ name }) => ({ value: name, label: `The sheet ${quoted(name)}` }))
  const question = { option: 'sheet' as const, text: 'The workbook has several sheets.', choices }
  const name =
    best && next
      ? decide(reading, question, best.known > next.known ? best.name : undefined)
      : reading.options.sheet
  if (name === undefined) return best?.path ?? ''
  const chosen = book.sheets.find((sheet) => sheet.name === name)
  if (chosen) return chosen.path
  const names = listed(book.sheets.map((sheet) => quoted(sheet.name)))
  throw new Refusal(`The workbook has no sheet ${quoted(name)}, only ${names}.`)
}

async function readRows(
  walk: Walk,
  book: Book,
  path: string,
  most = Infinity,
): Promise<SheetRow[]> {
  const rows: SheetRow[] = []
  const add = collectInto(rows)
  let row: SheetRow = { line: 0, cells: [] }
  let [attributes, column]: [Attributes, number] = [{}, -1]
  let [value, hasFormula]: [string | undefined, boolean] = [undefined, false]
  await walk(path, {
    open(name, given) {
      if (name === 'row') [row, column] = [{ line: Number(given.r) || row.line + 1, cells: [] }, -1]
      if (name === 'f') hasFormula = true
      if (name !== 'c') return
      ;[attributes, value, hasFormula] = [given, undefined, false]
      column = given.r ? columnIndex(given.r) : column + 1
    },
    close(name, text) {
      if (name === 'v' || name === 't') value = (value ?? '') + text
      if (name === 'row') add(row)
      if (name !== 'c') return
      const cell: Cell =
        hasFormula && !value && attributes.t !== 'str'
          ? { kind: 'fault', text: '=', reason: UNCALCULATED }
          : toCell(book, attributes, value)
      if (cell === '') return
      checkColumns(column + 1, row.line)
      while (row.cells.length < column) row.cells.push('')
      row.cells[column] = cell
    },
    isDone: () => rows.length >= most,
  })
  return rows
}

function columnIndex(address: string): number {
  const letters = /^[A-Z]{1,3}/.exec(address)?.[0] ?? 'A'
  return [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
}

function toCell(book: Book, { t: type = 'n', s: index }: Attributes, value?: string): Cell {
  const style = book.styles[Number(index ?? 0)]
  if (value === undefined) return ''
  if (type === 'e') return { kind: 'fault', text: value, reason: 'This cell holds an error.' }
  if (type === 'b') return value === '1' ? 'true' : 'false'
  if (type === 'd') return { kind: 'date', text: value.replace(/Z$/, '') }
  if (type === 'n') return value.trim() === '' ? '' : numberCell(book, Number(value), style)
  const text = (type === 's' ? (book.strings[Number(value)] ?? '') : value).replace(
    /_x([\dA-F]{4})_/gi,
    (_escape, code: string) => String.fromCharCode(parseInt(code, 16)),
  )
  return style?.isLiteral ? { kind: 'text', text } : tidy(text).replaceAll('\r\n', '\n')
}

/** A number is read as it is shown: to 15 digits, a percentage as such, with its leading zeros. */
function numberCell({ countsFrom1904 }: Book, number: number, style?: Style): Cell {
  const serial = number + (countsFrom1904 && number >= 1 ? DAYS_TO_1904 : 0)
  const date = style?.shows === 'date' ? fromSerial(serial) : undefined
  if (date) return { kind: 'date', text: date }
  const shown = style?.shows === 'percent' ? number * 100 : number
  const digits = Number.isSafeInteger(shown) ? String(shown) : shown.toPrecision(15)
  const text = plainDecimal(digits) ?? digits
  return {
    kind: 'number',
    text: /^\d+$/.test(text) ? text.padStart(style?.digits ?? 0, '0') : text,
  }
}
