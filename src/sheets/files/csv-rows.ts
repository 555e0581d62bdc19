import { Refusal } from '../../base/refusal.js'
import { checkColumns } from '../limits.js'

export interface CsvCell {
  text: string
  isQuoted: boolean
}

export interface CsvRow {
  line: number
  cells: CsvCell[]
}

const LINE_END = /\r\n|\r|\n/g

/**
 * Rows with the line that each starts on, and cells with whether they were quoted. A quote that
 * does not enclose a whole cell is part of its text.
 */
export function* csvRows(text: string, delimiter: string): Generator<CsvRow> {
  const stop = new RegExp(`[\\r\\n\\u{${delimiter.charCodeAt(0).toString(16)}}]`, 'gu')
  const isEnd = (at: number): boolean => at >= text.length || `\r\n${delimiter}`.includes(text[at]!)
  let at = 0
  for (let line = 1; at < text.length; line++) {
    const row: CsvRow = { line, cells: [] }
    do {
      const open = afterSpaces(text, at)
      const close = text[open] === '"' ? closingQuote(text, open, line) : -1
      if (close >= 0 && isEnd(afterSpaces(text, close + 1))) {
        const inner = text.slice(open + 1, close)
        line += inner.match(LINE_END)?.length ?? 0
        row.cells.push({ text: inner.replaceAll('""', '"'), isQuoted: true })
        at = afterSpaces(text, close + 1)
      } else {
        stop.lastIndex = at
        const end = stop.test(text) ? stop.lastIndex - 1 : text.length
        row.cells.push({ text: text.slice(at, end), isQuoted: false })
        at = end
      }
      checkColumns(row.cells.length, row.line)
    } while (text[at++] === delimiter)
    if (text[at - 1] === '\r' && text[at] === '\n') at++
    yield row
  }
}

function afterSpaces(text: string, start: number): number {
  let at = start
  while (text[at] === ' ') at++
  return at
}

function closingQuote(text: string, open: number, line: number): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 2)) {
    if (text[at + 1] !== '"') return at
  }
  throw new Refusal(`Line ${line} opens a quotation mark that is never closed.`)
}
