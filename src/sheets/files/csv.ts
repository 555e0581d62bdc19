import { setImmediate as breathe } from 'node:timers/promises'
import { Refusal } from '../../base/refusal.js'
import type { Reading } from '../reading.js'
import { collectInto, tidy, TOP_ROWS, type Cell, type Sheet, type SheetRow } from '../sheet.js'
import { csvRows, type CsvCell, type CsvRow } from './csv-rows.js'
import { unguarded } from './csv-text.js'
import { couldMislead } from './misleading.js'

const DELIMITERS = [',', ';', '\t', '|']
const SEP_LINE = /^"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])/i
const STRAY_QUOTE = 'This has a quotation mark that is not closed, or not doubled.'
const SAMPLE_LENGTH = 200_000
const ROWS_A_TURN = 10_000

export async function readCsv(whole: string, reading: Reading): Promise<Sheet> {
  const declared = SEP_LINE.exec(whole)
  const text = whole.slice(declared?.[0].length ?? 0)
  const [best] = (declared?.[1] ? [declared[1]] : DELIMITERS)
    .map((delimiter) => trial(text, delimiter, reading))
    .sort((one, other) => other.known - one.known || other.evenness - one.evenness)
  const { delimiter = ',', quotesAll = false } = best ?? {}
  const hasOtherLineEnds = /^[^\n]*\r/.test(text.slice(0, SAMPLE_LENGTH))
  const rows: SheetRow[] = []
  const add = collectInto(rows)
  let count = 0
  for (const { line, cells } of csvRows(text, delimiter)) {
    if (cells.some((cell) => cell.text !== '') && !(delimiter === '|' && isRule(cells))) {
      add({ line, cells: cells.map((cell) => toCell(cell, quotesAll, hasOtherLineEnds)) })
    }
    if (++count % ROWS_A_TURN === 0) await breathe()
  }
  return { format: 'csv', rows, delimiter }
}

/** The line below the header of a Markdown table. */
function isRule(cells: CsvCell[]): boolean {
  return cells.every(({ text }) => /^ *(:?-+:? *)?$/.test(text))
}

interface Trial {
  delimiter: string
  /** The most headings that one row has. */
  known: number
  /** How many rows have the commonest number of cells, if that is more than one. */
  evenness: number
  quotesAll: boolean
}

function trial(text: string, delimiter: string, { recognise }: Reading): Trial {
  const found: Trial = { delimiter, known: 0, evenness: 0, quotesAll: false }
  const widths = new Map<number, number>()
  topRows(text.slice(0, SAMPLE_LENGTH), delimiter).forEach(({ cells }, index) => {
    const known = recognise(cells.map((cell) => cell.text))
    if (known > found.known || index === 0) {
      Object.assign(found, { known, quotesAll: cells.every((cell) => cell.isQuoted || !cell.text) })
    }
    const alike = (widths.get(cells.length) ?? 0) + 1
    widths.set(cells.length, alike)
    if (cells.length > 1) found.evenness = Math.max(found.evenness, alike)
  })
  return found
}

function topRows(text: string, delimiter: string): CsvRow[] {
  const rows: CsvRow[] = []
  try {
    for (const row of csvRows(text, delimiter)) {
      if (row.cells.some((cell) => cell.text) && rows.push(row) === TOP_ROWS) break
    }
  } catch (error) {
    // The sample may end inside a cell. A fault of the file comes up again when it is read whole.
    if (!(error instanceof Refusal)) throw error
  }
  return rows
}

/** Quotes keep a cell's spaces, and tell empty text from none, unless the file quotes everything. */
function toCell({ text: raw, isQuoted }: CsvCell, quotesAll: boolean, mendLines: boolean): Cell {
  const text = isQuoted && mendLines ? raw.replace(/\r\n?/g, '\n') : raw
  const tidied = tidy(text)
  if (unguarded(text) !== text) return { kind: 'text', text: unguarded(isQuoted ? text : tidied) }
  if (isQuoted && !quotesAll && (tidied !== text || text === '' || couldMislead(text)))
    return { kind: 'text', text }
  if (!isQuoted && tidied.startsWith('"') && tidied.split('"').length % 2 === 0) {
    return { kind: 'fault', text, reason: STRAY_QUOTE }
  }
  // How Excel is told to keep leading zeros.
  return /^="[^"]*"$/.test(tidied) ? tidied.slice(2, -1) : tidied
}
