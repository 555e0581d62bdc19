// Finds a table of dated amounts by the shape of its cells, so that no heading need be known.
import type { FileCell } from '../../schema/declarations/define-import.js'
import type { Reading } from '../../sheets/reading.js'
import { textOf, TOP_ROWS, type Sheet, type SheetRow } from '../../sheets/sheet.js'
import { repeats } from '../table/table.js'
import { isEntry, shaped } from './shapes.js'

export interface Parts {
  above: SheetRow[]
  /** All empty in a file with no header. */
  headers: string[]
  rows: SheetRow[]
}

// An opening balance or a subheading may stand between the header and the first entry.
const LINES_TO_FIRST_ENTRY = 4

export function partsOf({ rows, format }: Sheet, reading: Reading): Parts {
  const top = rows.slice(0, TOP_ROWS).map(({ cells }) => cells.map(shaped))
  const at = format === 'json' ? 0 : headerIndex(top, reading)
  if (at === undefined && top.some(isEntry)) {
    const widest = Math.max(...top.filter(isEntry).map(filledIn))
    const entry = top.find((cells) => isEntry(cells) && filledIn(cells) === widest) ?? []
    const dateAt = entry.findIndex(({ shape }) => shape === 'date')
    // A first line whose amount is at fault is still a line, and must be reported.
    const first = top.findIndex(
      (cells) =>
        cells[dateAt]?.shape === 'date' || (isEntry(cells) && filledIn(cells) > widest / 2),
    )
    const width = Math.max(...top.slice(first).map((cells) => cells.length))
    const headers = Array<string>(width).fill('')
    return { above: rows.slice(0, first), headers, rows: rows.slice(first) }
  }
  const headers = rows[at ?? 0]?.cells.map((cell) => textOf(cell).trim()) ?? []
  const below = rows.slice((at ?? 0) + 1).filter((row) => !repeats(row, headers))
  return { above: rows.slice(0, at ?? 0), headers, rows: below }
}

function headerIndex(top: FileCell[][], { recognise }: Reading): number | undefined {
  const candidates = top.flatMap((cells, at) => {
    if (cells.some(({ shape }) => shape === 'date') || filledIn(cells) < 2) return []
    const known = recognise(cells.map(({ text }) => text).filter(Boolean))
    const next = top.slice(at + 1, at + 1 + LINES_TO_FIRST_ENTRY).filter(isEntry)
    const isWords = cells.every(({ shape }) => shape !== 'number')
    // One column may lack a heading, but two words above three columns are a title.
    const room = filledIn(cells) + Number(filledIn(cells) > 2)
    const fits = next.length > 0 && next.every((entry) => filledIn(entry) <= room)
    const isBelowEntries = top
      .slice(0, at)
      .some((row) => isEntry(row) && filledIn(row) >= filledIn(cells))
    const isHeader = known > 1 || (isWords && fits && !isBelowEntries)
    return isHeader ? [{ at, score: known + filledIn(cells) }] : []
  })
  return candidates.sort((one, other) => other.score - one.score)[0]?.at
}

function filledIn(cells: FileCell[]): number {
  return cells.filter(({ shape }) => shape !== 'empty').length
}

/** A row with no day of its own, and no more than a label beside its figures. */
export function isTotalOrNote(cells: FileCell[], dateAt: number): boolean {
  const own = cells[dateAt]
  if (!own || own.shape === 'date') return false
  if (cells.every(({ shape }) => shape !== 'number')) return !/^[\d\s./-]+$/.test(own.text)
  const labels = cells.filter(({ shape, text }) => shape === 'text' && !/^\p{Lu}{3}$/u.test(text))
  if (own.shape === 'empty') return labels.length < 2 && !labels.some(({ text }) => /\d/.test(text))
  return labels.length === 1 && labels[0] === own && /\p{L}/u.test(own.text)
}

/** By line: the nearest of the other rows above it that is one text and nothing else. */
export function titlesOf(others: SheetRow[], rows: SheetRow[]): Map<number, string> {
  const candidates = others.flatMap(({ line, cells }) => {
    const [only, more] = cells.map(shaped).filter(({ shape }) => shape !== 'empty')
    return only?.shape === 'text' && !more ? [{ line, text: only.text }] : []
  })
  const titles = new Map<number, string>()
  let passed = 0
  for (const { line } of rows) {
    while ((candidates[passed]?.line ?? Infinity) < line) passed++
    const title = candidates[passed - 1]
    if (title) titles.set(line, title.text)
  }
  return titles
}
