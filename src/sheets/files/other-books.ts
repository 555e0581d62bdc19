// xls, ods and tables in HTML, read by SheetJS.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { Worker } from 'node:worker_threads'
import type { CellObject, ParsingOptions, WorkBook, WorkSheet } from '@e965/xlsx'
import { packageRoot } from '../../base/paths.js'
import { Refusal } from '../../base/refusal.js'
import { readNumber } from '../cells/numbers.js'
import { collectInto, type Cell, type Look, type SheetRow } from '../sheet.js'
import {
  emptyGrid,
  errorCell,
  numberCell,
  put,
  sumsAbove,
  textCell,
  UNCALCULATED,
  type Grid,
  type Workbook,
} from './grid.js'
import { looks, SYSTEM_DATE } from './looks.js'
import { outlineOds } from './ods-outline.js'
import { DAMAGED, type Walk } from './xlsx-parts.js'

type Parsed = Pick<WorkBook, 'SheetNames' | 'Sheets' | 'Workbook'>

// `raw` leaves the text of a web page for the column's habits to read.
const OPTIONS: ParsingOptions = {
  dense: true,
  cellNF: true,
  cellStyles: true,
  raw: true,
  UTC: true,
}
const READER = `
  const { parentPort, workerData: { library, content, options } } = require('node:worker_threads')
  const isText = typeof content === 'string'
  const { SheetNames, Sheets, Workbook } = require(library).read(
    isText ? content : Buffer.from(content), { ...options, type: isText ? 'string' : 'buffer' })
  parentPort.postMessage({ SheetNames, Sheets, Workbook })`
const MOST_MEGABYTES = 1024
// With more, it is the width of the column that rounds.
const MOST_PLACES = 4
const MOST_MS = 120_000
const TOO_LARGE = 'This workbook is too large to be read in its format. Save it as xlsx or CSV.'
const HAS_PASSWORD = 'This workbook has a password. Save it without one, and import that.'

/** `walk` is given for an ods file. */
export async function openOtherBook(content: Buffer | string, walk?: Walk): Promise<Workbook> {
  const outlines = walk && (await outlineOds(walk))
  const { SheetNames: all, Sheets: sheets, Workbook: about } = await parse(content)
  const countsFrom1904 = !!about?.WBProps?.date1904
  const lookOf = looks()
  return {
    names: all.filter((_, at) => !outlines?.[at]?.isHidden && !about?.Sheets?.[at]?.Hidden),
    async read(name, { most = Infinity, isRaw = false } = {}) {
      const grid = gridOf(sheets[name] ?? {}, most, (found) => {
        if (isRaw) return { kind: 'text', text: String(found.v ?? '') }
        // SheetJS names a date that follows the reader's system as the American one.
        const look = lookOf(String(found.z ?? '').replace(/^m\/d\/yy( h:mm)?$/, SYSTEM_DATE))
        return toCell(found, walk ? asWritten(look, found) : look, countsFrom1904)
      })
      return { ...grid, ...outlines?.[all.indexOf(name)] }
    },
  }
}

/** SheetJS reads a file whole and at once. In a thread, a bad one cannot take the server along. */
async function parse(content: Buffer | string): Promise<Parsed> {
  const library = createRequire(join(packageRoot, 'package.json')).resolve('@e965/xlsx')
  const worker = new Worker(READER, {
    ...{ eval: true, execArgv: [], stdout: true, stderr: true },
    workerData: { library, content, options: OPTIONS },
    resourceLimits: { maxOldGenerationSizeMb: MOST_MEGABYTES },
  })
  let timer: NodeJS.Timeout | undefined
  try {
    return await new Promise<Parsed>((resolve, reject) => {
      timer = setTimeout(() => reject(new Refusal(TOO_LARGE)), MOST_MS)
      worker.once('message', resolve).once('error', (cause) => reject(refusalFor(cause)))
    })
  } finally {
    clearTimeout(timer)
    await worker.terminate()
  }
}

function refusalFor(cause: unknown): Refusal {
  const isLocked = /password|encrypt/i.test(String(cause))
  const isLarge = /memory/i.test(String(cause))
  return new Refusal(isLocked ? HAS_PASSWORD : isLarge ? TOO_LARGE : DAMAGED, { cause })
}

function gridOf(sheet: WorkSheet, most: number, cellOf: (found: CellObject) => Cell): Grid {
  const grid = emptyGrid()
  const add = collectInto(grid.rows)
  const data: (CellObject | undefined)[][] = sheet['!data'] ?? []
  data.some((cells, at) => {
    const row: SheetRow = { line: at + 1, cells: [] }
    cells?.forEach((found, column) => {
      if (found) put(row, column, cellOf(found))
      if (found?.f && sumsAbove(found.f, row.line, column)) grid.summingLines.add(row.line)
    })
    add(row)
    if (sheet['!rows']?.[at]?.hidden) grid.hiddenLines.add(row.line)
    return grid.rows.length >= most
  })
  sheet['!cols']?.forEach((column, at) => column?.hidden && grid.hiddenColumns.add(at))
  grid.merges = (sheet['!merges'] ?? []).map(({ s, e }) => ({
    top: s.r + 1,
    bottom: e.r + 1,
    left: s.c,
    right: e.c,
  }))
  return grid
}

/** An ods file has each cell's text as it is shown, in its owner's language. */
function asWritten(look: Look, { w: written = '', t: type }: CellObject): Look {
  if (type !== 'n' || !written || /\dE[+-]\d|^#+$/.test(written)) return look
  const shows = written.includes('%') ? 'percent' : look.shows
  // SheetJS misses a format that the cell has from its column.
  const rounded = (number: number): string | undefined =>
    look.rounded(number) ??
    [readNumber(written, 'point'), readNumber(written, 'comma')].find((text) => {
      const places = text.split('.')[1]?.length ?? 0
      const exact = shows === 'percent' ? number * 100 : number
      return places <= MOST_PLACES && Math.abs(Number(text) - exact) <= 0.500001 / 10 ** places
    })
  return { ...look, shows, rounded, text: () => written }
}

function toCell(
  { t: type, v: value, w, f }: CellObject,
  look: Look,
  countsFrom1904: boolean,
): Cell {
  if (type === 'e') return errorCell(w ?? '#')
  if (type === 'z' || value === undefined || value === null)
    return f && type !== 's' && w ? UNCALCULATED : ''
  if (value instanceof Date) return { kind: 'date', text: value.toJSON()?.slice(0, -1) ?? '' }
  if (typeof value === 'boolean') return String(value)
  if (typeof value === 'string') return textCell(value, look)
  return numberCell(value, look, { countsFrom1904, isComputed: f !== undefined })
}
