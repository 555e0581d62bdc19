// What a sheet says by its layout: merged cells, totals, and what is hidden.
import { checkSize } from '../limits.js'
import { quoted, type Reading } from '../reading.js'
import { textOf, type SheetRow } from '../sheet.js'
import { put, type Area, type Grid } from './grid.js'
import { bestHeader, joinHeaderRows } from './header-rows.js'
import { someOf, withoutTotals } from './totals.js'

export function rowsAsSeen(grid: Grid, reading: Reading): SheetRow[] {
  const tall = grid.merges.filter(({ top, bottom }) => bottom > top)
  const areTied = (upper: SheetRow, lower: SheetRow): boolean =>
    tall.some(({ top, bottom }) => top <= upper.line && bottom >= lower.line)
  const isTotal = ({ line, cells }: SheetRow): boolean =>
    grid.totalLines.has(line) ||
    (grid.summingLines.has(line) &&
      cells.filter((cell) => cell && typeof cell === 'string').length < 2)
  const rows = withoutTotals(joinHeaderRows(grid.rows, reading, areTied), reading, isTotal)
  const header = rows[bestHeader(rows, reading)[0]]
  const body = rows.filter(({ line }) => line > (header?.line ?? 0))
  if (fillDown(body, tall)) reading.notes.push('A merged cell counts for each of its rows.')
  const lines = body.filter(({ line }) => grid.hiddenLines.has(line)).map(({ line }) => line)
  if (lines.length > 0) {
    reading.notes.push(`Lines that are hidden in the sheet are read too: ${someOf(lines)}.`)
  }
  const columns = [...grid.hiddenColumns].map((at) => textOf(header?.cells[at])).filter(Boolean)
  if (columns.length > 0) {
    const names = someOf(columns.map((name) => quoted(name)))
    reading.notes.push(`Columns that are hidden in the sheet are read too: ${names}.`)
  }
  return rows
}

/** A row with nothing of its own is the lower half of a tall row, and stays away. */
function fillDown(rows: SheetRow[], merges: Area[]): boolean {
  const places = new Map(merges.length > 0 ? rows.map(({ line }, at) => [line, at]) : [])
  let filled = 0
  for (const { top, bottom, left } of merges) {
    const first = places.get(top) ?? -1
    const cell = rows[first]?.cells[left]
    for (let at = first + 1; cell && at < rows.length && rows[at]!.line <= bottom; at++) {
      checkSize(0, (filled += Math.max(1, left + 1 - rows[at]!.cells.length)))
      put(rows[at]!, left, cell)
    }
  }
  return filled > 0
}
