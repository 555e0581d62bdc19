import { readNumber } from '../cells/numbers.js'
import type { Reading } from '../reading.js'
import { textOf, type Cell, type SheetRow } from '../sheet.js'
import { bestHeader } from './header-rows.js'

export const TOTAL_LABEL =
  /(?:(?:grand|sub)[- ]?)?(?:total(?:s|e|es|en)?|totaal|totaux|sum(?:me|ma|a)?|soma|gesamt(?:summe)?|insgesamt|zwischensumme|razem|итого|合計|合计|总计)(?: g[eé]n[eé]ral| geral)?(?: \(.{1,20}\))? ?:?/
    .source
const LABEL = new RegExp(`^${TOTAL_LABEL}$`, 'i')
const MOST_NAMED = 10
const MOST_LABELLED = 10_000

export function isTotalLabel(text: string): boolean {
  return text.length < 50 && LABEL.test(text)
}

/**
 * Leaves out the rows that a workbook marks as totals, and those that are labelled so and add up.
 * A label alone is not enough, since something may be named Total.
 */
export function withoutTotals(
  rows: SheetRow[],
  reading: Reading,
  isMarked: (row: SheetRow) => boolean = () => false,
): SheetRow[] {
  const labelled = rows.filter(isLabelled)
  if (labelled.length === 0 && !rows.some(isMarked)) return rows
  const [header] = bestHeader(rows, reading)
  const columns = new Set(
    labelled
      .slice(0, MOST_LABELLED)
      .flatMap(({ cells }) => cells.flatMap((cell, at) => (cell ? [at] : []))),
  )
  const sums = [...columns].flatMap((index) =>
    (['point', 'comma'] as const).map((mark) => ({ index, mark, all: 0, group: 0 })),
  )
  const totals: number[] = []
  const kept = rows.filter((row, at) => {
    if (at <= header) return true
    const numbers = sums.map(({ index, mark }) => numberIn(row.cells[index], mark))
    const addsUp = (): boolean =>
      sums.some(({ all, group }, place) =>
        [all, group].some((sum) => sum !== 0 && Math.abs(sum - numbers[place]!) < 0.005),
      )
    const isTotal = isMarked(row) || (isLabelled(row) && addsUp())
    if (isTotal) totals.push(row.line)
    sums.forEach((sum, place) => {
      const number = isTotal ? 0 : numbers[place] || 0
      sum.all += number
      sum.group = isTotal ? 0 : sum.group + number
    })
    return !isTotal
  })
  if (totals.length > 0) reading.notes.push(`Lines left out as totals: ${someOf(totals)}.`)
  const last = kept.at(-1)
  if (last && last === rows.at(-1) && kept.length > header + 2 && isLabelled(last)) {
    reading.notes.push(
      `Line ${last.line} looks like a total but does not add up, so it is read like the others.`,
    )
  }
  return kept
}

export function someOf(lines: (number | string)[]): string {
  return lines.slice(0, MOST_NAMED).join(', ') + (lines.length > MOST_NAMED ? ', …' : '')
}

/** The label comes first, and only numbers follow. */
function isLabelled({ cells }: SheetRow): boolean {
  const label = cells.find(Boolean)
  if (typeof label !== 'string' || !isTotalLabel(label)) return false
  return cells.filter((cell) => cell && Number.isNaN(numberIn(cell, 'point'))).length === 1
}

function numberIn(cell: Cell, mark: 'point' | 'comma'): number {
  if (!cell) return NaN
  const isPlain = typeof cell === 'object' && cell.kind === 'number'
  return Number(isPlain ? cell.text : readNumber(textOf(cell), mark))
}
