import { Readable, type Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import yazl from 'yazl'
import type { ExportColumn } from './columns.js'
import type { Batches } from './export-records.js'
import { cellWriter, escapeXml, STYLES, textCell } from './xlsx-cells.js'

export interface Worksheet {
  name: string
  columns: ExportColumn[]
  batches: Batches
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
  for (const [path, content] of Object.entries(fixedParts(sheet.name))) {
    zip.addBuffer(Buffer.from(XML + content), path)
  }
  const rows = Readable.from(sheetXml(sheet), { objectMode: false })
  const closed = new Promise((resolve) => rows.once('close', resolve))
  for (const source of [rows, zip]) source.on('error', (error: Error) => output.destroy(error))
  zip.addReadStream(rows, 'xl/worksheets/sheet1.xml')
  zip.end()
  try {
    await pipeline(output, destination)
  } finally {
    // The rows come from a transaction, which must not end while they are still being read.
    rows.destroy()
    await closed
  }
}

function fixedParts(title: string): Record<string, string> {
  const name = escapeXml(title.replace(/[\\/?*:[\]']/g, ' ').slice(0, 31))
  const part = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}.xml" ContentType="${CONTENT}.${type}+xml"/>`
  return {
    '[Content_Types].xml': `<Types xmlns="${FORMATS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${part('workbook', 'sheet.main')}${part('worksheets/sheet1', 'worksheet')}${part('styles', 'styles')}</Types>`,
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/_rels/workbook.xml.rels': relationships({
      worksheet: 'worksheets/sheet1.xml',
      styles: 'styles.xml',
    }),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATION}"><sheets><sheet name="${name}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/styles.xml': `<styleSheet ${MAIN}>${STYLES}</styleSheet>`,
  }
}

function relationships(targets: Record<string, string>): string {
  const items = Object.entries(targets).map(
    ([type, path], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATION}/${type}" Target="${path}"/>`,
  )
  return `<Relationships xmlns="${FORMATS}/package/2006/relationships">${items.join('')}</Relationships>`
}

async function* sheetXml({ columns, batches, timeZone }: Worksheet): AsyncIterable<string> {
  const widths = columns.map(({ name, type }, index) => {
    const width = Math.max(WIDTHS[type] ?? 12, name.length + 2)
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`
  })
  const letters = columns.map((_, index) => lettersOf(index))
  const header = columns.map(({ name }, index) => textCell(`${letters[index]}1`, name, 'header'))
  yield `${XML}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>${widths.join('')}</cols><sheetData><row r="1">${header.join('')}</row>`
  const cell = cellWriter(timeZone)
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

function lettersOf(index: number): string {
  const before = index < 26 ? '' : lettersOf(Math.floor(index / 26) - 1)
  return before + String.fromCharCode(65 + (index % 26))
}
