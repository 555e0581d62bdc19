import { posix } from 'node:path'
import { Refusal } from '../../base/refusal.js'
import { checkSize } from '../limits.js'
import type { Look } from '../sheet.js'
import { builtInFormat, looks } from './looks.js'
import type { Walk } from './xlsx-parts.js'

export interface Style {
  look: Look
  /** The cell was typed after an apostrophe. */
  isLiteral: boolean
}

export interface Book {
  sheets: { name: string; path: string }[]
  strings: string[]
  styles: Style[]
  countsFrom1904: boolean
}

const NO_WORKBOOK = 'This is a zip file, but not an xlsx workbook. Save it as xlsx or CSV.'

interface Relation {
  id?: string
  type: string
  path: string
}

/** The parts that a part refers to. Those of `''` are the package's own. */
export async function relationsOf(walk: Walk, part: string): Promise<Relation[]> {
  const folder = posix.dirname(part)
  const relations: Relation[] = []
  await walk(posix.join(folder, '_rels', `${posix.basename(part)}.rels`), {
    open(name, { Id: id, Type = '', Target = '' }) {
      if (name !== 'Relationship') return
      const path = posix.resolve('/', folder, Target.replaceAll('\\', '/')).slice(1)
      checkSize(relations.push({ id, type: posix.basename(Type), path }), 0)
    },
  })
  return relations
}

/** All but the cells. Hidden sheets are left out. */
export async function readBook(walk: Walk): Promise<Book> {
  const pathIn = (relations: Relation[], wanted: string, usual: string): string =>
    relations.find(({ type }) => type === wanted)?.path ?? usual
  const main = pathIn(await relationsOf(walk, ''), 'officeDocument', 'xl/workbook.xml')
  if (main.endsWith('.bin')) throw new Refusal(NO_WORKBOOK)
  const parts = await relationsOf(walk, main)
  const paths = new Map(parts.map(({ id, path }) => [id, path]))
  const book: Book = { sheets: [], strings: [], styles: [], countsFrom1904: false }
  await walk(main, {
    open(name, attributes) {
      if (name === 'workbookPr') book.countsFrom1904 = /^(1|true)$/.test(attributes.date1904 ?? '')
      if (name !== 'sheet' || (attributes.state ?? 'visible') !== 'visible') return
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]
      book.sheets.push({ name: attributes.name ?? '', path: paths.get(id) ?? '' })
    },
  })
  if (book.sheets.length === 0) throw new Refusal(NO_WORKBOOK)
  book.strings = await readStrings(walk, pathIn(parts, 'sharedStrings', 'xl/sharedStrings.xml'))
  book.styles = await readStyles(walk, pathIn(parts, 'styles', 'xl/styles.xml'))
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
  const formats = new Map<string, string>()
  const lookOf = looks()
  const styles: Style[] = []
  let isOfCells = false
  await walk(path, {
    open(name, { numFmtId = '0', formatCode = '', quotePrefix = '' }) {
      if (name === 'numFmt' && !formats.has(numFmtId)) formats.set(numFmtId, formatCode)
      if (name === 'cellXfs') isOfCells = true
      if (name !== 'xf' || !isOfCells) return
      const format = formats.get(numFmtId) ?? builtInFormat(Number(numFmtId))
      checkSize(styles.push({ look: lookOf(format), isLiteral: /^(1|true)$/.test(quotePrefix) }), 0)
    },
    close(name) {
      if (name === 'cellXfs') isOfCells = false
    },
  })
  return styles
}
