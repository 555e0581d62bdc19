import { Refusal } from '../../base/refusal.js'
import { listed } from '../../base/words.js'
import { isExcerpt, joinParts, LONG_HEADER, LONG_VALUES } from '../long-values.js'
import { decide, quoted, type Reading } from '../reading.js'
import { textOf, TOP_ROWS, type Sheet, type SheetRow } from '../sheet.js'
import type { Workbook } from './grid.js'
import { bestHeader } from './header-rows.js'
import { rowsAsSeen } from './layout.js'
import { openWorkbook } from './xlsx-parts.js'
import { openXlsx } from './xlsx.js'

const MOST_SHEETS = 50

/** Text is a web page with tables, or a workbook in plain XML. */
export async function readWorkbook(content: Buffer | string, reading: Reading): Promise<Sheet> {
  const book = await open(content)
  const longValues = await longValuesIn(book)
  const names = book.names.filter((name) => !longValues || name !== LONG_VALUES)
  const name = await chooseSheet({ ...book, names }, reading)
  const rows = name === undefined ? [] : rowsAsSeen(await book.read(name), reading)
  if (longValues) fillIn(rows, longValues)
  return { format: 'xlsx', rows }
}

async function open(content: Buffer | string): Promise<Workbook> {
  const isZip = typeof content !== 'string' && content.toString('latin1', 0, 2) === 'PK'
  const walk = isZip ? await openWorkbook(content) : undefined
  const isOds = await walk?.('content.xml', { isDone: () => true })
  if (walk && !isOds) return openXlsx(walk)
  return (await import('./other-books.js')).openOtherBook(content, walk)
}

/** The sheet with the most known headings, if there is only one such. */
async function chooseSheet(book: Workbook, reading: Reading): Promise<string | undefined> {
  const filled: { name: string; known: number }[] = []
  for (const name of book.names.slice(0, MOST_SHEETS)) {
    const { rows } = await book.read(name, { most: TOP_ROWS })
    if (rows.length > 0) filled.push({ name, known: bestHeader(rows, reading)[1] })
  }
  const [best, next] = filled.toSorted((one, other) => other.known - one.known)
  const choices = filled.map(({ name }) => ({ value: name, label: `The sheet ${quoted(name)}` }))
  const question = { option: 'sheet' as const, text: 'The workbook has several sheets.', choices }
  const name =
    best && next
      ? decide(reading, question, best.known > next.known ? best.name : undefined)
      : reading.options.sheet
  if (name === undefined) return best?.name
  if (book.names.includes(name)) return name
  const names = listed(book.names.map((each) => quoted(each)))
  throw new Refusal(`The workbook has no sheet ${quoted(name)}, only ${names}.`)
}

async function longValuesIn(book: Workbook): Promise<Map<string, string> | undefined> {
  if (!book.names.includes(LONG_VALUES)) return undefined
  const { rows } = await book.read(LONG_VALUES, { isRaw: true })
  const [header, ...parts] = rows.map(({ cells }) => cells.map(textOf))
  return String(header) === String(LONG_HEADER) ? joinParts(parts) : undefined
}

function fillIn(rows: SheetRow[], longValues: Map<string, string>): void {
  for (const { cells } of rows) {
    cells.forEach((cell, at) => {
      const text = isExcerpt(textOf(cell)) ? longValues.get(textOf(cell)) : undefined
      if (text !== undefined) cells[at] = { kind: 'text', text }
    })
  }
}
