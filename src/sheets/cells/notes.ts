import { quoted } from '../reading.js'
import { textOf, type Cell, type Sheet } from '../sheet.js'
import type { Habits, Sampled } from './column.js'
import { hasShortYear } from './dates.js'
import { readCell } from './read-cell.js'
import { roundedAsShown, shownText } from './shown.js'

type Remark = (cell: Cell, line: number) => string | false | undefined

/** What was assumed of a column's cells, each with its first example. */
export function notesOnCells({ rows }: Sheet, column: Sampled, habits: Habits): string[] {
  return remarksFor(column, habits).flatMap((remark) => {
    for (const { line, cells } of rows) {
      const note = remark(cells[column.index], line)
      if (note) return [note]
    }
    return []
  })
}

function remarksFor({ header, field }: Sampled, habits: Habits): Remark[] {
  const name = quoted(header)
  const dayOf = (cell: Cell): string =>
    /^\d/.test(textOf(cell)) || hasShortYear(textOf(cell))
      ? (/^\d{4}-\d\d-\d\d(?! BC)/.exec(String(readCell(cell, field, habits)))?.[0] ?? '')
      : ''
  const century: Remark = (cell, line) => {
    const isMoved = habits.latest && typeof cell === 'object' && cell.look?.hasShortYear
    if (!isMoved && !hasShortYear(textOf(cell))) return undefined
    const [text, year] = [quoted(shownText(cell)), dayOf(cell).slice(0, 4)]
    if (!year || (isMoved && textOf(cell).startsWith(year))) return undefined
    return habits.latest
      ? `In ${name}, a year of two digits is read as one of the last hundred: ${text} on line ${line} is in ${year}.`
      : `In ${name}, a year of two digits is read as one from 1945 to 2044: ${text} on line ${line} is in ${year}.`
  }
  const future: Remark = (cell, line) =>
    habits.latest !== undefined &&
    dayOf(cell) > habits.latest &&
    `In ${name}, the birth date on line ${line} is in the future. Check its year.`
  const rounding: Remark = (cell, line) => {
    const rounded = roundedAsShown(cell, field)
    if (rounded === undefined) return undefined
    return `Numbers in ${name} are rounded as the sheet shows them: ${textOf(cell)} on line ${line} is ${rounded}.`
  }
  const notANumber: Remark = (cell, line) =>
    textOf(cell) === 'NaN' && `In ${name}, NaN on line ${line} is not read as an empty cell.`
  if (field.isList) return []
  if (/^(date|instant)$/.test(field.type)) return [century, future].map(unlessFaulty)
  return /^(integer|bigint|decimal)$/.test(field.type) ? [rounding, notANumber] : []
}

/** Such a cell is rejected with its row. */
function unlessFaulty(remark: Remark): Remark {
  return (cell, line) => {
    const isFaulty = typeof cell === 'object' ? cell.kind === 'fault' : cell?.endsWith(']')
    return !isFaulty && remark(cell, line)
  }
}
