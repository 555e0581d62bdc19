import { Readable, type Writable } from 'node:stream'
import { finished, pipeline } from 'node:stream/promises'
import yazl from 'yazl'
import { isTooLong, LONG_HEADER, LONG_VALUES, partsOf } from '../sheets/long-values.js'
import type { ExportColumn, Batches } from './columns.js'
import { cellText, cellWriter, escapeXml, STYLES, textCell } from './xlsx-cells.js'

export interface Worksheet {
  name: string
  columns: ExportColumn[]
  batches: Batches
  /** The same rows once more, so that long values need not be held in memory. */
  readAgain(): Promise<Batches>
  timeZone: string
}

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
const FORMATS = 'http://schemas.openxmlformats.org'
const MAIN = `xmlns="${FORMATS}/spreadsheetml/2006/main"`
const RELATION = `${FORMATS}/officeDocument/2006/relationships`
const CONTENT = 'application/vnd.openxmlformats-officedocument.spreadsheetml'
const WIDTHS: Record<string, number> = { text: 26, instant: 20, uuid: 38 }

export async function writeXlsx(sheet: Worksheet, destination: Writable): Promise<void> {
  const zip = new yazl.ZipFile()
  const output = zip.outputStream as Readable
  zip.on('error', (error: Error) => output.destroy(error))
  const stop = new AbortController()
  const adding = addParts(zip, sheet, stop.signal).catch((error: Error) => output.destroy(error))
  try {
    await pipeline(output, destination)
  } finally {
    // The rows come from a transaction, which must not end while they are still being read.
    stop.abort()
    await adding
  }
}

/** The parts that list the sheets come last, when it is known whether a second one is needed. */
async function addParts(zip: yazl.ZipFile, sheet: Worksheet, signal: AbortSignal): Promise<void> {
  const own = sheet.name.replace(/[\\/?*:[\]']/g, ' ').slice(0, 31)
  const names = new Set([own.toLowerCase() === LONG_VALUES.toLowerCase() ? 'Records' : own])
  const addSheet = async (number: number, xml: AsyncIterable<string>): Promise<void> => {
    const rows = Readable.from(xml, { objectMode: false, signal })
    zip.addReadStream(rows, `xl/worksheets/sheet${number}.xml`)
    await finished(rows)
  }
  const root = relationships([['officeDocument', 'xl/workbook.xml']])
  zip.addBuffer(Buffer.from(XML + root), '_rels/.rels')
  await addSheet(
    1,
    sheetXml(sheet, () => names.add(LONG_VALUES)),
  )
  if (names.size > 1) await addSheet(2, longValuesXml(sheet))
  for (const [path, content] of Object.entries(fixedParts([...names]))) {
    zip.addBuffer(Buffer.from(XML + content), path)
  }
  zip.end()
}

function fixedParts(names: string[]): Record<string, string> {
  const part = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${CONTENT}.${type}+xml"/>`
  const paths = names.map((_, at) => `worksheets/sheet${at + 1}.xml`)
  const sheets = names.map(
    (name, at) => `<sheet name="${escapeXml(name)}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`,
  )
  return {
    '[Content_Types].xml': `<Types xmlns="${FORMATS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${part('workbook.xml', 'sheet.main')}${paths.map((path) => part(path, 'worksheet')).join('')}${part('styles.xml', 'styles')}</Types>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...paths.map((path) => ['worksheet', path]),
      ['styles', 'styles.xml'],
    ]),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATION}"><sheets>${sheets.join('')}</sheets></workbook>`,
    'xl/styles.xml': `<styleSheet ${MAIN}>${STYLES}</styleSheet>`,
  }
}

function relationships(targets: string[][]): string {
  const items = targets.map(
    ([type, path], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATION}/${type}" Target="${path}"/>`,
  )
  return `<Relationships xmlns="${FORMATS}/package/2006/relationships">${items.join('')}</Relationships>`
}

async function* sheetXml(
  { columns, batches, timeZone }: Worksheet,
  onLong: () => void,
): AsyncIterable<string> {
  const widths = columns.map(({ name, type }, index) => {
    const width = Math.max(WIDTHS[type] ?? 12, name.length + 2)
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`
  })
  const letters = columns.map((_, index) => lettersOf(index))
  const header = columns.map(({ name }, index) => textCell(`${letters[index]}1`, name, 'header'))
  yield `${XML}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>${widths.join('')}</cols><sheetData><row r="1">${header.join('')}</row>`
  const cell = cellWriter(timeZone, onLong)
  let line = 1
  for await (const rows of batches) {
    const texts = rows.map((row) => {
      line++
      const cells = columns.map((column, at) => cell(`${letters[at]}${line}`, column, row[at]))
      return `<row r="${line}">${cells.join('')}</row>`
    })
    yield texts.join('')
  }
  yield '</sheetData></worksheet>'
}

async function* longValuesXml(sheet: Worksheet): AsyncIterable<string> {
  let line = 0
  const rowOf = (texts: string[], style: 'header' | 'literal'): string => {
    line++
    const cells = texts.map((text, at) => textCell(`${lettersOf(at)}${line}`, text, style))
    return `<row r="${line}">${cells.join('')}</row>`
  }
  yield `${XML}<worksheet ${MAIN}><sheetData>${rowOf(LONG_HEADER, 'header')}`
  for await (const rows of await sheet.readAgain()) {
    const parts = rows.flat().map(cellText).filter(isTooLong).flatMap(partsOf)
    for (const part of parts) yield rowOf(part, 'literal')
  }
  yield '</sheetData></worksheet>'
}

function lettersOf(index: number): string {
  const before = index < 26 ? '' : lettersOf(Math.floor(index / 26) - 1)
  return before + String.fromCharCode(65 + (index % 26))
}
