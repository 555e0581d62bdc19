import { LIMITS, checkSize } from '../limits.js'
import { collectInto, type Cell, type SheetRow } from '../sheet.js'
import { areaOf, columnIndex, emptyGrid, errorCell, numberCell, put, sumsAbove } from './grid.js'
import { textCell, UNCALCULATED, type Grid, type Workbook } from './grid.js'
import { readBook, relationsOf, type Book } from './xlsx-book.js'
import type { Attributes, Walk } from './xlsx-parts.js'

interface Found {
  attributes: Attributes
  value?: string
  formula?: string
}

export async function openXlsx(walk: Walk): Promise<Workbook> {
  const book = await readBook(walk)
  return {
    names: book.sheets.map(({ name }) => name),
    async read(name, { most = Infinity, isRaw = false } = {}) {
      const path = book.sheets.find((sheet) => sheet.name === name)?.path ?? ''
      const grid = await readGrid(walk, path, most, (found) => toCell(book, found, isRaw))
      if (most === Infinity) await addTableTotals(walk, path, grid)
      return grid
    },
  }
}

async function readGrid(
  walk: Walk,
  path: string,
  most: number,
  cellOf: (found: Found) => Cell,
): Promise<Grid> {
  const grid = emptyGrid()
  const add = collectInto(grid.rows)
  let row: SheetRow = { line: 0, cells: [] }
  let found: Found = { attributes: {} }
  let [column, isHidden, isPronunciation] = [-1, false, false]
  await walk(path, {
    open(name, attributes) {
      if (name === 'c') {
        found = { attributes }
        column = attributes.r ? columnIndex(attributes.r) : column + 1
      } else if (name === 'row') {
        row = { line: Number(attributes.r) || row.line + 1, cells: [] }
        column = -1
        isHidden = isSet(attributes.hidden) || attributes.ht === '0'
      } else if (name === 'rPh') isPronunciation = true
      else if (name === 'mergeCell') checkSize(grid.merges.push(areaOf(attributes.ref ?? '')), 0)
      else if (name === 'col' && isSet(attributes.hidden)) hideColumns(grid, attributes)
    },
    close(name, text) {
      if (name === 'v' || (name === 't' && !isPronunciation))
        found.value = (found.value ?? '') + text
      else if (name === 'c') put(row, column, cellOf(found))
      else if (name === 'rPh') isPronunciation = false
      else if (name === 'f') {
        found.formula = text
        if (sumsAbove(text, row.line, column)) grid.summingLines.add(row.line)
      } else if (name === 'row') {
        add(row)
        if (isHidden && row.cells.length > 0) grid.hiddenLines.add(row.line)
      }
    },
    isDone: () => grid.rows.length >= most,
  })
  return grid
}

function isSet(flag?: string): boolean {
  return flag === '1' || flag === 'true'
}

function hideColumns({ hiddenColumns }: Grid, { min, max }: Attributes): void {
  const last = Math.min(Number(max), LIMITS.columns)
  for (let column = Math.max(1, Number(min)); column <= last; column++)
    hiddenColumns.add(column - 1)
}

async function addTableTotals(walk: Walk, path: string, grid: Grid): Promise<void> {
  const tables = (await relationsOf(walk, path)).filter(({ type }) => type === 'table')
  for (const table of new Set(tables.map((relation) => relation.path))) {
    await walk(table, {
      open(name, { ref = '', totalsRowCount }) {
        if (name === 'table' && Number(totalsRowCount) > 0) grid.totalLines.add(areaOf(ref).bottom)
      },
    })
  }
}

function toCell(book: Book, { attributes, value, formula }: Found, isRaw: boolean): Cell {
  const { t: type = 'n', s: index = 0 } = attributes
  const { look, isLiteral } = book.styles[Number(index)] ?? {}
  const isComputed = formula !== undefined
  if (isComputed && !value && type !== 'str') return UNCALCULATED
  if (value === undefined) return ''
  if (type === 'e') return errorCell(value)
  if (type === 'b') return String(isSet(value))
  if (type === 'd') return { kind: 'date', text: value.replace(/Z$/, '') }
  if (type === 'n') {
    const { countsFrom1904 } = book
    return value.trim() && numberCell(Number(value), look, { countsFrom1904, isComputed })
  }
  const text = (type === 's' ? (book.strings[Number(value)] ?? '') : value).replace(
    /_x([\dA-Fa-f]{4})_/g,
    (_escape, code: string) => String.fromCharCode(parseInt(code, 16)),
  )
  return isLiteral || isRaw ? { kind: 'text', text } : textCell(text, look)
}
