import { tidy } from '../import/sheet.js'
import type { Value } from '../schema/description.js'
import { isNumeric, type ExportColumn } from './columns.js'
import type { Batches } from './export-records.js'

// Text that begins with apostrophes gains one more, so that taking one off always restores it.
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/

export async function* csvChunks(
  columns: ExportColumn[],
  batches: Batches,
  marksEncoding = false,
): AsyncIterable<string> {
  yield `${marksEncoding ? '\uFEFF' : ''}${columns.map(({ name }) => csvText(name)).join()}\n`
  for await (const rows of batches) {
    yield rows.map((row) => `${columns.map((each, at) => cell(each, row[at])).join()}\n`).join('')
  }
}

function cell(column: ExportColumn, value: Value = null): string {
  if (value === null) return ''
  if (Array.isArray(value)) return csvText(JSON.stringify(value))
  return isNumeric(column, value) ? String(value) : csvText(String(value))
}

/** Quotes also mark empty text, and spaces that must not be trimmed. */
export function csvText(text: string): string {
  const safe = FORMULA.test(text) ? `'${text}` : text
  const isPlain = text !== '' && !/[",;|\t\r\n]/.test(text) && tidy(text) === text
  return isPlain ? safe : `"${safe.replaceAll('"', '""')}"`
}

/** Whether the text begins with the apostrophe that keeps a spreadsheet from running it. */
export function isGuarded(text: string): boolean {
  return text.startsWith("'") && FORMULA.test(text)
}
