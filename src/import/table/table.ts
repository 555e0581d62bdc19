import { Refusal } from '../../base/refusal.js'
import { counted } from '../../base/words.js'
import type { Value } from '../../schema/declarations/description.js'
import { habitsOf } from '../../sheets/cells/habits.js'
import { readCell } from '../../sheets/cells/read-cell.js'
import { readSheet } from '../../sheets/files/read-sheet.js'
import { quoted, type Question, type Reading, type ReadOptions } from '../../sheets/reading.js'
import { textOf, TOP_ROWS, type Cell, type Sheet, type SheetRow } from '../../sheets/sheet.js'
import { mapColumns, type Mapping } from './mapping.js'
import { finderOf, type Target } from './names.js'

export interface TableColumn<Kind> {
  header: string
  index: number
  target: Kind
  read(row: SheetRow): Value | undefined
}

/** A file below its header, with each column mapped and ready to be read. */
export interface Table<Kind extends Target = Target> extends Sheet, Mapping<Kind> {
  headers: string[]
  targets: Kind[]
  columns: TableColumn<Kind>[]
  questions: Question[]
  notes: string[]
}

export async function readTable<Kind extends Target>(
  bytes: Buffer,
  targets: Kind[],
  options: ReadOptions,
  recall?: (headers: string[]) => Promise<Record<string, string>>,
): Promise<Table<Kind>> {
  const reading = readingFor(targets, options)
  const whole = await readSheet(bytes, reading)
  const at = whole.format === 'json' ? 0 : headerIndex(whole.rows, reading)
  const headers = whole.rows[at]?.cells.map((cell) => textOf(cell).trim())
  if (!headers) throw new Refusal('The file is empty.')
  if (at > 0) reading.notes.push(`Skipped ${counted(at, 'line')} above the header.`)
  const rows = whole.rows.slice(at + 1).filter((row) => !repeats(row, headers))
  const recalled = (await recall?.(headers)) ?? {}
  if (Object.keys(recalled).length > 0) {
    reading.notes.push('The columns are read as they were in the last file with these headings.')
  }
  const mapping = mapColumns(headers, targets, { ...recalled, ...options.map })
  return tableOf({ ...whole, rows }, { ...mapping, headers, targets }, reading)
}

export function readingFor(targets: Target[], options: ReadOptions): Reading {
  const find = finderOf(targets)
  const isKnown = (text: string): boolean =>
    find(text) !== undefined || Object.hasOwn(options.map ?? {}, text.trim())
  const recognise = (cells: string[]): number => new Set(cells.filter(isKnown)).size
  return { options, notes: [], questions: [], recognise }
}

export function tableOf<Kind extends Target>(
  sheet: Sheet,
  mapping: Mapping<Kind> & { headers: string[]; targets: Kind[] },
  reading: Reading,
): Table<Kind> {
  const { headers } = mapping
  const mapped = mapping.mapped.flatMap((target, index) =>
    target
      ? [{ header: headers[index] || `#${index + 1}`, index, target, field: target.field }]
      : [],
  )
  const habits = habitsOf(sheet, mapped, reading)
  const absent: Cell = sheet.format === 'json' ? undefined : ''
  const columns = mapped.map(({ field, ...column }, place) => ({
    ...column,
    read: ({ cells }: SheetRow) => readCell(cells[column.index] ?? absent, field, habits[place]!),
  }))
  const { notes, questions } = reading
  notes.push(...notesOnSpaces(sheet.rows, columns))
  return { ...sheet, ...mapping, columns, notes, questions }
}

/** The row with the most known headings. With hardly any, the first row that is not a title. */
function headerIndex(rows: SheetRow[], { recognise }: Reading): number {
  const top = rows.slice(0, TOP_ROWS).map(({ cells }) => cells.map(textOf).filter(Boolean))
  const known = top.map(recognise)
  const most = Math.max(...known)
  const widest = Math.max(...top.map((cells) => cells.length))
  const best = known.indexOf(most)
  if (most > 1 || (most === 1 && top[best]?.length === 1 && widest === 1)) return best
  return top.findIndex((cells) => cells.length > widest / 2 || (best === 0 && most === 1))
}

/** Files that were joined have their header again. With one column that could be a value. */
export function repeats({ cells }: SheetRow, headers: string[]): boolean {
  return headers.length > 1 && headers.every((header, index) => textOf(cells[index]) === header)
}

/** JSON strings and quoted cells are not trimmed, which nobody would notice. */
function notesOnSpaces(rows: SheetRow[], columns: TableColumn<Target>[]): string[] {
  const isPadded = (cell: Cell): boolean =>
    typeof cell === 'object' && cell.text !== cell.text.trim()
  return columns.flatMap(({ header, index, target }) => {
    const row = target.field.type === 'text' && rows.find(({ cells }) => isPadded(cells[index]))
    return row
      ? [`Text in ${quoted(header)} keeps the spaces around it, as on line ${row.line}.`]
      : []
  })
}

/** A row with more cells than the header has slipped, so none of its cells can be trusted. */
export function surplusOf({ headers, format }: Table, { cells }: SheetRow): string | undefined {
  if (format !== 'csv' || !cells.slice(headers.length).some(textOf)) return undefined
  return `This line has ${cells.length} cells, but the header has ${headers.length}. Put quotation marks around text that holds the separator.`
}

export function isReady({ problems, questions }: Pick<Table, 'problems' | 'questions'>): boolean {
  return problems.length === 0 && questions.every(({ answer }) => answer !== undefined)
}
