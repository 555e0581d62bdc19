import type { Reading } from '../reading.js'
import { textOf, TOP_ROWS, type SheetRow } from '../sheet.js'

/** The place of the row with the most known headings, and how many it has. */
export function bestHeader(rows: SheetRow[], { recognise }: Reading): [at: number, known: number] {
  const counts = rows.slice(0, TOP_ROWS).map(({ cells }) => recognise(cells.map(textOf)))
  const most = Math.max(0, ...counts)
  return [counts.indexOf(most), most]
}

/**
 * Makes one row of a header that has groups above its headings. Two rows are one header if together
 * they name more fields than any row alone, or as many where a merged cell ties them.
 */
export function joinHeaderRows(
  rows: SheetRow[],
  reading: Reading,
  areTied: (upper: SheetRow, lower: SheetRow) => boolean = () => false,
): SheetRow[] {
  const [, most] = bestHeader(rows, reading)
  for (const [at, lower] of rows.slice(1, TOP_ROWS).entries()) {
    const upper = rows[at]!
    if (lower.line !== upper.line + 1) continue
    const isTied = areTied(upper, lower)
    const hasGap = lower.cells.some((cell, index) => cell && !upper.cells[index])
    if (!isTied && (!hasGap || upper.cells.filter(Boolean).length < 2)) continue
    const cells = joined(upper, lower, reading)
    const known = reading.recognise(cells)
    if (known <= (isTied ? Math.max(0, most - 1) : most)) continue
    const note = 'The header has several rows, which are read together.'
    if (!reading.notes.includes(note)) reading.notes.push(note)
    return joinHeaderRows(rows.toSpliced(at, 2, { line: lower.line, cells }), reading, areTied)
  }
  return rows
}

/** "Plan" above "Name" is the plan's name, and "Details" above "City" is the city. */
function joined(upper: SheetRow, lower: SheetRow, { recognise }: Reading): string[] {
  let group = ''
  return Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, index) => {
    const [above, own] = [textOf(upper.cells[index]), textOf(lower.cells[index])]
    group = above || group
    if (!own) return above
    const names = [`${group} ${own}`, `${own} ${group}`, own].map((name) => name.trim())
    return names.find((name) => recognise([name]) > 0) ?? own
  })
}
