import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { readTable } from '../../src/import/table/table.js'
import { columnTarget } from '../../src/import/table/targets.js'
import { csvRows } from '../../src/sheets/files/csv-rows.js'
import { csvText } from '../../src/sheets/files/csv-text.js'
import { LIMITS } from '../../src/sheets/limits.js'
import type { ReadOptions } from '../../src/sheets/reading.js'
import { parseValue } from '../../src/values/parse.js'
import { workbook, zipOf } from '../import/support.js'

const TYPES = {
  fullName: 'text',
  phone: 'text',
  price: 'decimal',
  startsOn: 'date',
  active: 'boolean',
} as const
const TARGETS = Object.entries(TYPES).map(([name, type]) => columnTarget(name, { type }))
const CLEAN =
  'fullName,phone,price,startsOn,active\nZoë Müller,00123,1234.5,2026-03-14,true\nJosé,,-7,2026-04-03,false\n'
const ROWS = [
  ['Zoë Müller', '00123', '1234.5', '2026-03-14', true],
  ['José', null, '-7', '2026-04-03', false],
]
const seeded = { seed: 7, numRuns: 300 }

async function read(file: string | Buffer | Promise<Buffer>, options: ReadOptions = {}) {
  const table = await readTable(Buffer.from(await file), TARGETS, options)
  const open = table.questions.filter(({ answer }) => answer === undefined)
  const values = table.rows.map((row) =>
    table.columns.map((column) => parseValue(column.target.field, column.read(row), 'UTC')),
  )
  return { ...table, open, values }
}

const withCells = (price: string, first: string, second: string) =>
  `Full name;Phone;Price;Starts on;Active\nZoë Müller;00123;${price};${first};Yes\nJosé;;-7;${second};no`

describe('an ordinary file gives what a clean one does', () => {
  const header = Object.keys(TYPES)
  test.each<[string, string | Buffer | Promise<Buffer>]>([
    ['clean', CLEAN],
    ['byte-order mark', `\uFEFF${CLEAN}`],
    ['UTF-16', iconv.encode(CLEAN.replaceAll(',', '\t'), 'utf16le', { addBOM: true })],
    ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf16be')],
    [
      'Windows code page',
      iconv.encode(withCells('1.234,50 €', '14.3.2026', '3.4.2026'), 'win1252'),
    ],
    ['Mac code page', iconv.encode(CLEAN, 'macintosh')],
    ['no-break spaces', CLEAN.replace(' ', '\u00A0')],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['sep= line', `sep=|\r\n${CLEAN.replaceAll(',', '|')}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    [
      'title and empty rows',
      `Members, 2026\n,,,,\n\n${CLEAN.replace('\nJosé', '\n,,\n\nJosé')}\n\n`,
    ],
    [
      'everything quoted',
      CLEAN.trim().replace(/[^,\n]*/g, (cell, at, all) =>
        cell || all[at - 1] === ',' ? `"${cell}"` : '',
      ),
    ],
    ['spaces around cells', CLEAN.replaceAll(',', ' ,\u00A0')],
    ['other headings', CLEAN.replace(/.*/, 'FULL_NAME,Phone *,Price (EUR),starts-on,Active?')],
    ['leading zeros as a formula', CLEAN.replace('00123', '"=""00123"""')],
    ['month first', withCells('$1,234.50', '3/14/26', '4/3/26')],
    ['month names', withCells("CHF 1'234.50", 'Sat, March 14th, 2026', '03-Apr-26')],
    ['other languages', withCells('1\u202F234,5 EUR', '14. März 2026', '3 de abril de 2026')],
    ['serial dates and times', withCells('1.2345E+03', '46095', '2026/4/3 12:00 AM')],
    [
      'JSON',
      JSON.stringify({
        rows: ROWS.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]]))),
      }),
    ],
    [
      'JSON lines',
      ROWS.map((row) =>
        JSON.stringify(Object.fromEntries(header.map((name, at) => [name, row[at]]))),
      ).join('\n'),
    ],
    [
      'a workbook',
      workbook({
        Notes: [['Read me']],
        List: [
          ['Members'],
          [],
          header,
          [
            'Zoë Müller ',
            [123, '00000'],
            [1234.5000000000002, '#,##0.00 "EUR"'],
            [46095, 'dd/mm/yyyy'],
            'yes',
          ],
          ['José', null, { xml: '><f>1-8</f><v>-7</v>' }, 46115, { xml: 't="b"><v>0</v>' }],
        ],
      }),
    ],
    [
      'a workbook that counts from 1904',
      workbook(
        {
          List: [
            header,
            ['Zoë Müller', '00123', [12.345, '0%'], [44633, 'dd/mm/yyyy'], 1],
            ['José', '', -7, [44653, 'dd/mm/yyyy'], 0],
          ],
        },
        { date1904: true },
      ),
    ],
  ])('%s', async (_name, file) => {
    expect(await read(file)).toMatchObject({ values: ROWS, open: [], problems: [] })
  })

  test.each([
    ['windows-1250', 'Dvořák Łukasz'],
    ['windows-1251', 'Иван Петров'],
    ['windows-1254', 'Çağrı Şahin'],
    ['shift_jis', '山田太郎'],
  ])('%s is read rightly or asked about', async (encoding, name) => {
    const file = iconv.encode(`fullName\n${name}`, encoding)
    const { values, open } = await read(file)
    expect(open.length > 0 ? (await read(file, { encoding })).values : values).toEqual([[name]])
  })

  test('lines are counted as an editor shows them', async () => {
    const { rows } = await read('Title\r\nfullName,phone\r\n"a\r\nb",1\r\n\r\nc,2')
    expect(rows).toEqual([
      { line: 3, cells: ['a\nb', '1'] },
      { line: 6, cells: ['c', '2'] },
    ])
  })
})

describe('what is ambiguous is asked', () => {
  test.each([
    ['startsOn\n03/04/2026\n05/06/2026', 'dates', { dmy: '2026-04-03', mdy: '2026-03-04' }],
    ['price\n"1,234"', 'decimal', { point: '1234', comma: '1.234' }],
    ['price;phone\n1.234;', 'decimal', { point: '1.234', comma: '1234' }],
  ])('%j', async (file, option, answers) => {
    expect((await read(file)).open).toMatchObject([
      { option, text: expect.stringMatching(/on line 2/) },
    ])
    for (const [answer, value] of Object.entries(answers)) {
      const { open, values } = await read(file, { [option]: answer })
      expect([open, values[0]![0]]).toEqual([[], value])
    }
  })

  test('a column in two orders, and two like sheets', async () => {
    const mixed = await readTable(Buffer.from('startsOn\n13/01/2026\n01/13/2026'), TARGETS, {})
    expect(mixed.questions).toMatchObject([
      { answer: undefined, text: expect.stringMatching(/two ways/) },
    ])
    const file = workbook({ Old: [['phone'], ['1']], New: [['phone'], ['2']] })
    expect((await read(file)).open).toMatchObject([{ option: 'sheet' }])
    expect((await read(file, { sheet: 'New' })).values).toEqual([['2']])
  })

  test('what is assumed is told', async () => {
    expect((await read('[{"phone": " 1"}]')).notes.join()).toMatch(/keeps the spaces/)
    const { questions } = await read('price,startsOn\n1.234,03.04.2026')
    expect(questions.map(({ answer, isAssumed }) => [answer, isAssumed])).toEqual([
      ['point', true],
      ['dmy', true],
    ])
  })
})

test.each<[string, () => string | Buffer | Promise<Buffer>, RegExp]>([
  ['an empty file', () => '\n\n', /is empty/],
  ['an open quote', () => 'phone\n1\n"2\n3', /Line 3 opens a quotation mark/],
  ['broken JSON', () => '[{"phone": "1"},\n{"phone": }]', /not valid on line 2/],
  ['deep JSON', () => `[{"phone":${'['.repeat(100_000)}`, /nests too deeply/],
  ['the start of an old Excel file', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), /damaged/],
  ['another zip file', () => zipOf({ 'a.csv': CLEAN }), /not an xlsx workbook/],
  ['half a workbook', async () => (await workbook({ A: [['phone']] })).subarray(0, 400), /damaged/],
  ['too many bytes', () => Buffer.alloc(LIMITS.bytes + 1), /larger than 100 MB/],
  ['too many columns', () => 'a,'.repeat(600), /more than 500 columns/],
  ['too many rows', () => `phone${'\n1'.repeat(LIMITS.rows + 100)}`, /more than 1,000,000 rows/],
  [
    'too much when unpacked',
    async () => {
      const zip = await zipOf({ 'xl/workbook.xml': 'x'.repeat(1000) })
      zip.writeUInt32LE(LIMITS.unpackedBytes + 1, zip.indexOf('PK\x01\x02') + 24)
      return zip
    },
    /unpacks to more than 500 MB/,
  ],
])('%s is refused with its cause', async (_name, file, message) => {
  await expect(read(file())).rejects.toThrow(message)
})

test('any text survives CSV, which another reader parses alike and finds no formula in', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1 \t\r\n",;|\'ʼ=+-@é') })
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(text, text), { minLength: 1 }), async (rows) => {
      const file = `fullName,phone\n${rows.map((row) => `${row.map((cell) => csvText(cell))}\n`).join('')}`
      const cells = [...csvRows(file, ',')].map((row) => row.cells.map((cell) => cell.text))
      expect(cells).toEqual(parse(file))
      expect(cells.flat().filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([])
      expect(file.split(/[;|\t\r\n]/).filter((cell) => /^ *[=+\-@]/.test(cell))).toEqual([])
      expect((await read(file)).values).toEqual(rows.filter((row) => row.join('') !== ''))
    }),
    seeded,
  )
})
