import { Refusal } from '../../refusal.js'
import { checkBytes } from '../limits.js'
import type { Reading } from '../reading.js'
import type { Sheet } from '../sheet.js'

const SAVE_AGAIN = 'Save it as xlsx or CSV, and import that.'
const OTHER_FORMATS: [RegExp, string][] = [
  [/^d0cf11e0/, `This is an old Excel file (xls), or one with a password. ${SAVE_AGAIN}`],
  [/^25504446/, 'This is a PDF document. Import takes CSV, TSV, xlsx and JSON.'],
  [/^1f8b/, 'This file is compressed with gzip. Unpack it first.'],
]

/** The content tells the format, since names often do not. Each reader is loaded when needed. */
export async function readSheet(bytes: Buffer, reading: Reading): Promise<Sheet> {
  checkBytes(bytes.length)
  const start = bytes.toString('hex', 0, 4)
  if (/^504b0[35]/.test(start)) return (await import('./xlsx.js')).readXlsx(bytes, reading)
  const other = OTHER_FORMATS.find(([mark]) => mark.test(start))
  if (other) throw new Refusal(other[1])
  const text = (await import('./decode.js')).decode(bytes, reading)
  const head = text.slice(0, 2000)
  if (/^\s*(\/\/.*\s*|\/\*[^]*?\*\/\s*){0,20}(\{|\[\s*([{\]/]|$))/.test(head)) {
    return (await import('./json.js')).readJson(text, reading)
  }
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(head)) {
    throw new Refusal(`This is a web page or an XML file. ${SAVE_AGAIN}`)
  }
  if (/[^\P{Cc}\s]{3}/u.test(head.slice(0, 200).replace(/\0+$/, ''))) {
    throw new Refusal('This is not a CSV, TSV, xlsx or JSON file.')
  }
  return (await import('./csv.js')).readCsv(text, reading)
}
