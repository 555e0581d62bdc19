import { posix } from 'node:path'
import { Refusal } from '../../refusal.js'
import { checkSize } from '../limits.js'
import type { Walk } from './xlsx-parts.js'

export interface Style {
  shows: 'date' | 'percent' | 'number'
  /** For a format such as `00000`, which shows leading zeros. */
  digits: number
  /** The cell was typed after an apostrophe. */
  isLiteral: boolean
}

export interface Book {
  sheets: { name: string; path: string }[]
  strings: string[]
  styles: Style[]
  countsFrom1904: boolean
}

const BUILT_IN_DATES = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/

/** All but the cells. Hidden sheets are left out. */
export async function readBook(walk: Walk): Promise<Book> {
  const paths = new Map<string | undefined, string>()
  await walk('xl/_rels/workbook.xml.rels', {
    open(_name, { Id, Type = '', Target = '' }) {
      const path = posix.resolve('/xl', Target).slice(1)
      paths.set(Id, path).set(posix.basename(Type), path)
    },
  })
  const book: Book = { sheets: [], strings: [], styles: [], countsFrom1904: false }
  await walk('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr') book.countsFrom1904 = /^(1|true)$/.test(attributes.date1904 ?? '')
      if (name !== 'sheet' || (attributes.state ?? 'visible') !== 'visible') return
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]
      book.sheets.push({ name: attributes.name ?? '', path: paths.get(id) ?? '' })
    },
  })
  if (book.sheets.length === 0) {
    throw new Refusal('This is a zip file, but not an xlsx workbook. Save it as xlsx or CSV.')
  }
  book.strings = await readStrings(walk, paths.get('sharedStrings') ?? 'xl/sharedStrings.xml')
  book.styles = await readStyles(walk, paths.get('styles') ?? 'xl/styles.xml')
  return book
}

async function readStrings(walk: Walk, path: string): Promise<string[]> {
  const strings: string[] = []
  let [joined, isPronunciation] = ['', false]
  await walk(path, {
    open(name) {
      if (name === 'si') joined = ''
      if (name === 'rPh') isPronunciation = true
    },
    close(name, text) {
      if (name === 't' && !isPronunciation) joined += text
      if (name === 'rPh') isPronunciation = false
      if (name === 'si') checkSize(0, strings.push(joined))
    },
  })
  return strings
}

async function readStyles(walk: Walk, path: string): Promise<Style[]> {
  const formats = new Map([
    ['9', '0%'],
    ['10', '0.00%'],
  ])
  const styles: Style[] = []
  let isOfCells = false
  await walk(path, {
    open(name, { numFmtId = '0', formatCode = '', quotePrefix = '' }) {
      if (name === 'numFmt' && !formats.has(numFmtId)) formats.set(numFmtId, formatCode)
      if (name === 'cellXfs') isOfCells = true
      if (name !== 'xf' || !isOfCells) return
      const format = formats.get(numFmtId) ?? (BUILT_IN_DATES.test(numFmtId) ? 'd' : '')
      checkSize(styles.push(styleOf(format, /^(1|true)$/.test(quotePrefix))), 0)
    },
    close(name) {
      if (name === 'cellXfs') isOfCells = false
    },
  })
  return styles
}

function styleOf(format: string, isLiteral: boolean): Style {
  const code = format.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '')
  const shows = /[dmyhs]/i.test(code) ? 'date' : code.includes('%') ? 'percent' : 'number'
  return { shows, digits: /^0+$/.test(code) ? code.length : 0, isLiteral }
}
