// SheetJS spells out repeated cells before any limit could be checked, and misses what is hidden.
import { Refusal } from '../../base/refusal.js'
import { checkColumns, checkSize, LIMITS } from '../limits.js'
import type { Grid } from './grid.js'
import type { Attributes, Walk } from './xlsx-parts.js'

export interface Outline extends Pick<Grid, 'hiddenLines' | 'hiddenColumns'> {
  isHidden: boolean
}

/** One for each sheet, in their order. */
export async function outlineOds(walk: Walk): Promise<Outline[]> {
  const sheets: Outline[] = []
  const hiddenStyles = new Set<string | undefined>()
  let style: string | undefined
  let [line, column, rowsAlike, cellsAlike, rows, cells] = [0, 0, 1, 1, 0, 0]
  let [isSpreadsheet, isRowHidden, isCellFilled, width] = [false, false, false, 0]
  await walk('content.xml', {
    open(name, given) {
      const own = (key: string): string | undefined => attribute(given, key)
      const repeats = (key: string): number => Math.max(1, Number(own(key)) || 1)
      const isHidden = (): boolean => /^(collapse|filter)$/.test(own('visibility') ?? '')
      if (name === 'spreadsheet') isSpreadsheet = true
      else if (name === 'style') style = own('name')
      else if (name === 'table-properties' && own('display') === 'false') hiddenStyles.add(style)
      else if (name === 'table') {
        const hidden = { hiddenLines: new Set<number>(), hiddenColumns: new Set<number>() }
        sheets.push({ ...hidden, isHidden: hiddenStyles.has(own('style-name') ?? '') })
        ;[line, column, rows] = [0, 0, 0]
      } else if (name === 'table-column') {
        const end = Math.min(column + repeats('number-columns-repeated'), LIMITS.columns)
        for (; column < end; column++) if (isHidden()) sheets.at(-1)?.hiddenColumns.add(column)
      } else if (name === 'table-row') {
        ;[column, width, rowsAlike, isRowHidden] = [
          0,
          0,
          repeats('number-rows-repeated'),
          isHidden(),
        ]
      } else if (name.endsWith('table-cell')) {
        cellsAlike = repeats('number-columns-repeated')
        isCellFilled = own('value-type') !== undefined
      } else if (name === 'p') isCellFilled = true
    },
    close(name) {
      if (name.endsWith('table-cell')) {
        column += cellsAlike
        if (isCellFilled) checkColumns((width = column), line + 1)
      }
      if (name !== 'table-row') return
      if (width > 0) checkSize((rows += rowsAlike), (cells += width * rowsAlike))
      for (let more = 1; isRowHidden && width > 0 && more <= rowsAlike; more++) {
        sheets.at(-1)?.hiddenLines.add(line + more)
      }
      line += rowsAlike
    },
  })
  if (!isSpreadsheet) throw new Refusal('This document is not a spreadsheet.')
  return sheets
}

function attribute(attributes: Attributes, name: string): string | undefined {
  return Object.entries(attributes).find(([key]) => key.endsWith(`:${name}`))?.[1]
}
