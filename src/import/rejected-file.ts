import type { Download } from '../schema/declarations/define-action.js'
import { shownText } from '../sheets/cells/shown.js'
import { csvText } from '../sheets/files/csv-text.js'
import type { Cell, SheetRow } from '../sheets/sheet.js'
import type { Rejection } from './report.js'
import { PROBLEM_COLUMN } from './table/mapping.js'
import type { Table } from './table/table.js'

/** The rejected rows as they came, each with its reasons, ready to be mended and sent again. */
export function rejectedFile(table: Table, rejections: Rejection[]): Download {
  const reasons = new Map<number, string>()
  for (const { line, column, reason } of rejections) {
    const start = reasons.get(line) ?? `Line ${line}.`
    reasons.set(line, `${start} ${column ? `${column}: ` : ''}${reason}`)
  }
  const old = table.headers.indexOf(PROBLEM_COLUMN)
  const withReason = <Item>(reason: Item, items: Item[]): Item[] => [
    reason,
    ...Array.from(items).filter((_, index) => index !== old),
  ]
  const headers = withReason(PROBLEM_COLUMN, table.headers)
  const ofText = new Set(
    table.columns.flatMap(({ index, target }) => (target.field.type === 'text' ? [index] : [])),
  )
  const asSeen = (cell: Cell, index: number): Cell =>
    table.format === 'xlsx' && ofText.has(index) ? shownText(cell) : cell
  const rows = table.rows
    .filter(({ line }) => reasons.has(line))
    .map(({ line, cells }: SheetRow) => withReason<Cell>(reasons.get(line), cells.map(asSeen)))
  if (table.format === 'json') {
    const content = Buffer.from(`[\n${rows.map((row) => asJson(headers, row)).join(',\n')}\n]\n`)
    return { fileName: 'rejected-rows.json', contentType: 'application/json', content }
  }
  const { delimiter = ',' } = table
  const lines = [headers, ...rows].map((cells) =>
    cells.map((cell) => asCsv(cell, delimiter)).join(delimiter),
  )
  const content = Buffer.from(`\uFEFF${lines.join('\n')}\n`)
  return { fileName: 'rejected-rows.csv', contentType: 'text/csv; charset=utf-8', content }
}

function asJson(headers: string[], cells: Cell[]): string {
  const members = cells.flatMap((cell, index) => {
    if (cell === undefined) return []
    const isSource = typeof cell === 'object' && cell.kind !== 'text'
    const value = typeof cell === 'object' ? cell.text : cell || null
    return [`${JSON.stringify(headers[index])}:${isSource ? value : JSON.stringify(value)}`]
  })
  return `{${members.join()}}`
}

function asCsv(cell: Cell, delimiter: string): string {
  if (!cell) return ''
  const text = typeof cell === 'object' ? cell.text : cell
  return /^-\d+(\.\d+)?$/.test(text) ? text : csvText(text, { delimiter })
}
