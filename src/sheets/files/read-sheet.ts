import { Refusal } from '../../base/refusal.js'
import { checkBytes } from '../limits.js'
import type { Reading } from '../reading.js'
import type { Sheet } from '../sheet.js'
import { withoutFence } from './fence.js'
import { joinHeaderRows } from './header-rows.js'
import { withoutTotals } from './totals.js'

const SAVE_AGAIN = 'Save it as xlsx or CSV, and import that.'
const OTHER_FORMATS: [RegExp, string][] = [
  [/^25504446/, 'This is a PDF document. Import takes CSV, TSV, xlsx, xls, ods and JSON.'],
  [/^1f8b/, 'This file is compressed with gzip. Unpack it first.'],
]

/** The content tells the format, since names often do not. Each reader is loaded when needed. */
export async function readSheet(bytes: Buffer, reading: Reading): Promise<Sheet> {
  checkBytes(bytes.length)
  const start = bytes.toString('hex', 0, 4)
  if (/^(504b0[35]|d0cf11e0)/.test(start))
    return (await import('./workbook.js')).readWorkbook(bytes, reading)
  const other = OTHER_FORMATS.find(([mark]) => mark.test(start))
  if (other) throw new Refusal(other[1])
  const text = withoutFence((await import('./decode.js')).decode(bytes, reading), reading)
  const head = text.slice(0, 2000)
  if (/^\s*(\/\/.*\s*|\/\*[^]*?\*\/\s*){0,20}(\{|\[\s*([{\]/]|$))/.test(head)) {
    return (await import('./json.js')).readJson(text, reading)
  }
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(head)) {
    // Many programs give such a file the name of a workbook.
    if (/<table[\s>]|<(ss:)?Workbook\s|<office:spreadsheet[\s>]/i.test(text)) {
      return (await import('./workbook.js')).readWorkbook(text, reading)
    }
    throw new Refusal(`This is a web page or an XML file. ${SAVE_AGAIN}`)
  }
  if (/[^\P{Cc}\s]{3}/u.test(head.slice(0, 200).replace(/\0+$/, ''))) {
    throw new Refusal('This is not a CSV, TSV, xlsx, xls, ods or JSON file.')
  }
  const sheet = await (await import('./csv.js')).readCsv(text, reading)
  return { ...sheet, rows: withoutTotals(joinHeaderRows(sheet.rows, reading), reading) }
}
