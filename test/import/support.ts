import { PassThrough } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import yazl from 'yazl'
import { exportRecords, type Format } from '../../src/export/export-records.js'
import { planImport, type ImportOptions } from '../../src/import/plan/plan.js'
import { runImport } from '../../src/import/run-import.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import type { Context } from '../../src/schema/declarations/context.js'

type Content = string | Buffer

export function plan(context: Context, model: string, file: Content, options: ImportOptions = {}) {
  return planImport(context, modelNamed(context.catalog, model), Buffer.from(file), options)
}

export async function load(
  context: Context,
  model: string,
  file: Content,
  options: ImportOptions = {},
) {
  return runImport(context, await plan(context, model, file, options), options)
}

export async function dump(context: Context, model: string, format: Format = 'csv') {
  const output = new PassThrough()
  const writing = exportRecords(
    context,
    modelNamed(context.catalog, model),
    { format },
    () => output,
  )
  return (await Promise.all([buffer(output), writing]))[0]
}

export function zipOf(parts: Record<string, Content>) {
  const zip = new yazl.ZipFile()
  for (const [path, content] of Object.entries(parts)) zip.addBuffer(Buffer.from(content), path)
  zip.end()
  return buffer(zip.outputStream)
}

type BookCell = string | number | null | [number, string, string?] | { xml: string }

/** A workbook as Excel lays it out, with shared strings and number formats. */
export function workbook(
  sheets: Record<string, BookCell[][]>,
  { date1904 = false, merges = [] as string[], hidden = 0, more = {} } = {},
) {
  const FORMATS = ['General']
  const strings: string[] = []
  const cell = (value: BookCell, address: string) => {
    if (value === null) return ''
    if (typeof value === 'string')
      return `<c r="${address}" t="s"><v>${strings.push(value) - 1}</v></c>`
    if (typeof value === 'object' && 'xml' in value) return `<c r="${address}" ${value.xml}</c>`
    const [number, format = 'General', formula] = [value].flat()
    return `<c r="${address}" s="${FORMATS.push(String(format)) - 1}">${formula ? `<f>${formula}</f>` : ''}<v>${number}</v></c>`
  }
  const row = (cells: BookCell[], at: number) =>
    `<row r="${at + 1}" hidden="${Number(hidden === at + 1)}">${cells.map((value, column) => cell(value, `${'ABCDEFGHIJ'[column]}${at + 1}`)).join('')}</row>`
  const each = (text: (name: string, at: number) => string) =>
    Object.keys(sheets).map(text).join('')
  const pages = Object.values(sheets).map((rows, at) => [
    `xl/worksheets/s${at}.xml`,
    `<worksheet><sheetData>${rows.map(row).join('')}</sheetData>${merges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</worksheet>`,
  ])
  const formats = FORMATS.map((code, at) => `<numFmt numFmtId="${164 + at}" formatCode='${code}'/>`)
  const styles = FORMATS.map((_, at) => `<xf numFmtId="${164 + at}"/>`)
  return zipOf({
    ...Object.fromEntries(pages),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${date1904}"/><sheets>${each((name, at) => `<sheet name="${name}" r:id="r${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, at) => `<Relationship Id="r${at}" Target="worksheets/s${at}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${formats.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
    ...more,
  })
}
