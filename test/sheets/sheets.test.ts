import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import * as XLSX from '@e965/xlsx'
import { describe, expect, test } from 'vitest'
import { FORMATS } from '../../src/export/export-records.js'
import { rejectedFile } from '../../src/import/rejected-file.js'
import { readTable } from '../../src/import/table/table.js'
import { columnTarget } from '../../src/import/table/targets.js'
import { dump, load, plan, workbook, zipOf } from '../import/support.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  schemaPath: join(import.meta.dirname, 'sheets.prisma'),
  setup: `CREATE TABLE "Item" (id serial PRIMARY KEY, name text NOT NULL, city text, code text, qty int,
    price numeric(12, 2), rate numeric(7, 4), big bigint, "bornOn" date, "dueOn" date, scan bytea)`,
  emptyBeforeEach: true,
})

async function imported(file: string | Buffer | Promise<Buffer>, columns: string) {
  const { rejections, notes } = await load(t.context, 'Item', await file)
  const rows = await t.rows(`SELECT concat_ws('/', ${columns}) AS text FROM "Item" ORDER BY id`)
  return {
    rows: rows.map(({ text }) => text),
    rejected: rejections.map(({ line, reason }) => `${line} ${reason}`),
    notes: notes.join('\n'),
  }
}

const ods = (rows: string, columns = '') =>
  zipOf({
    mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
    'styles.xml': '<office:document-styles/>',
    'META-INF/manifest.xml': '<manifest:manifest/>',
    'content.xml': `<office:document-content><office:spreadsheet><table:table table:name="S">${columns}${rows}</table:table></office:spreadsheet></office:document-content>`,
  })
const odsCell = (text: string, more = 'office:value-type="string"') =>
  `<table:table-cell ${more}><text:p>${text}</text:p></table:table-cell>`
const odsRow = (cells: string[], more = '') =>
  `<table:table-row ${more}>${cells.join('')}</table:table-row>`

describe('a cell is read as it is shown', () => {
  test.each<[number, string, string]>([
    [612345678, '0#" "##" "##" "##" "##', '06 12 34 56 78'],
    [42, '"M-"0000', 'M-0042'],
    [21381234, '00000\\-0000', '02138-1234'],
    [1.1, '0.00', '1.10'],
    [0.19, '0%', '19%'],
    [1.5, '[h]:mm', '36:00'],
    [46095, 'mm\\-yy', '03-26'],
    [4006381333931, 'General', '4006381333931'],
    [4006381333931, '0.00E+00', '4006381333931'],
  ])('%d as %s is the text %s', async (number, format, shown) => {
    const file = workbook({ S: [['name'], [[number, format]]] })
    expect((await imported(file, 'name')).rows).toEqual([shown])
  })

  test('a result is rounded as shown, and typed digits stay where they fit', async () => {
    const file = workbook({
      S: [
        ['name', 'price', 'rate'],
        ['a', [10 / 3, '0.00', '10/3'], [0.1234, '0.00']],
        ['b', [1.005, '#,##0.00'], [1 / 3, '0.0%', '1/3']],
        ['c', 10 / 3],
      ],
    })
    expect(await imported(file, 'price, rate')).toEqual({
      rows: ['3.33/0.1234', '1.01/33.3000'],
      rejected: ['4 Use at most 2 digits after the point.'],
      notes: expect.stringContaining('3.33333333333333 on line 2 is 3.33'),
    })
  })

  test('a reference goes by the name that is shown', async () => {
    const file = await workbook({
      S: [['to'], [[42, '"M-"0000']], [[7, '000']], [[1234, '#,##0']]],
    })
    const { rows, columns } = await readTable(file, [columnTarget('to', { type: 'reference' })], {})
    expect(rows.map(columns[0]!.read)).toEqual(['M-0042', '007', '1234'])
  })

  test('the rejected rows keep what was shown', async () => {
    const file = await workbook({
      S: [
        ['name', 'qty'],
        [[42, '"M-"0000'], 'x'],
      ],
    })
    const { table } = await plan(t.context, 'Item', file)
    const { rejections } = await load(t.context, 'Item', file)
    expect(String(rejectedFile(table, rejections).content)).toContain(',M-0042,x')
  })
})

describe('the layout of a sheet', () => {
  test('a merged cell counts for its rows, and a hidden row is told', async () => {
    const S = [['name', 'city'], ['Ana', 'Porto'], ['Ben'], [], ['Cy']]
    expect(await imported(workbook({ S }, { merges: ['B2:B4'], hidden: 3 }), 'name, city')).toEqual(
      {
        rows: ['Ana/Porto', 'Ben/Porto', 'Cy'],
        rejected: [],
        notes: expect.stringMatching(/merged.*\n.*hidden in the sheet are read too: 3/),
      },
    )
  })

  const S = [
    ['name', 'Details'],
    [null, 'city', 'qty'],
    ['Ana', 'Porto', 1],
  ]
  test.each([
    ['a workbook', () => workbook({ S }, { merges: ['A1:A2', 'B1:C1'] })],
    ['CSV', () => 'Members\nname,Details,\n,city,qty\nAna,Porto,1'],
  ])('both header rows of %s are read', async (_name, file) => {
    expect(await imported(file(), 'name, city, qty')).toMatchObject({
      rows: ['Ana/Porto/1'],
      rejected: [],
    })
  })

  const top = [
    ['name', 'qty'],
    ['Ana', 2],
    ['Ben', 3],
  ]
  const more = {
    'xl/worksheets/_rels/s0.xml.rels': '<r><Relationship Type="x/table" Target="../t.xml"/></r>',
    'xl/t.xml': '<table ref="A1:B4" totalsRowCount="1"/>',
  }
  test.each([
    ['a table', () => workbook({ S: [...top, ['Ergebnis', 2]] }, { more })],
    ['a formula', () => workbook({ S: [...top, ['All of us', [5, '0', 'SUM(B$2:B3)']]] })],
    ['CSV', () => 'name;price\nAna;1.000,50\nBen;2,25\nSumme:;1.002,75 €'],
  ])('the totals of %s are left out', async (_name, file) => {
    expect(await imported(file(), 'name')).toEqual({
      rows: ['Ana', 'Ben'],
      rejected: [],
      notes: 'Lines left out as totals: 4.',
    })
  })

  test('subtotals are left out, and something named Total is not', async () => {
    const file = 'name,qty\nA,1\nB,2\nSubtotal,3\nTotal,9\nC,1\nSubtotal,10\nGrand total,13'
    expect((await imported(file, 'name')).rows).toEqual(['A', 'B', 'Total', 'C'])
  })

  test.each([
    '```csv\nname,qty\nAna,1\n```\n',
    'Here is the list:\r\n\r\n```\r\nname;qty\r\nAna;1\r\n```\r\nAnything else?',
    '```json\n[{"name": "Ana", "qty": 1}]\n```',
    '| name | qty |\n|---|--:|\n| Ana | 1 |',
  ])('the marks around %j are no rows', async (file) => {
    expect(await imported(file, 'name, qty')).toMatchObject({ rows: ['Ana/1'], rejected: [] })
  })
})

test('a short year is told, and puts no birth in the future', async () => {
  const file = 'name,bornOn,dueOn\na,14/03/44,14/03/44\nb,16 Jul 68,\nc,14/03/04,'
  expect(await imported(file, '"bornOn", "dueOn"')).toMatchObject({
    rows: ['1944-03-14/2044-03-14', '1968-07-16', '2004-03-14'],
    notes: expect.stringMatching(/“14\/03\/44” on line 2 is in 1944.\n.*is in 2044/),
  })
})

test('cut digits, cents and thousands are rejected', async () => {
  const file =
    'name,code,big,price\na,4.00638E+12,,\nb,,"4,00638E+12",\nc,,,50¢\nd,,,5 k€\ne,1E5,1.2E+03,'
  const cut = expect.stringContaining('has cut the digits')
  const noNumber = expect.stringContaining('Enter a number')
  const { rows, rejected } = await imported(file, 'code, big')
  expect([rows, rejected]).toEqual([['1E5/1200'], [cut, cut, noNumber, noNumber]])
  const card = workbook({ S: [['name'], [4111111111111110]] })
  expect((await imported(card, 'name')).rejected).toEqual([cut])
})

describe('other workbooks', () => {
  test.each(['xls', 'ods', 'xlml'] as const)('%s is read', async (bookType) => {
    const sheet = XLSX.utils.aoa_to_sheet([
      ['name', 'city', 'code', 'bornOn', 'price'],
      [
        'Zoë',
        'Łódź',
        { t: 'n', v: 42, z: '0000', w: '0042' },
        { t: 'n', v: 32946, z: 'dd/mm/yyyy' },
        1.5,
      ],
      ['Ben'],
    ])
    sheet['!merges'] = [XLSX.utils.decode_range('B2:B3')]
    const file = XLSX.write(XLSX.utils.book_new(sheet), { bookType, type: 'buffer' })
    expect((await imported(file, 'name, city, code, "bornOn", price')).rows).toEqual([
      'Zoë/Łódź/0042/1990-03-14/1.50',
      'Ben/Łódź',
    ])
  })

  test('a table in HTML is read as text', async () => {
    const file =
      '<html><table><tr><th>name</th><th>price</th></tr><tr><td>007</td><td>1,5</td></tr></table>'
    expect((await imported(file, 'name, price')).rows).toEqual(['007/1.50'])
  })

  test('ods tells what is hidden, and its repeats count against the limits', async () => {
    const third = odsCell('3,33', 'office:value-type="float" office:value="3.33333333333333"')
    const header = odsRow([odsCell('name'), odsCell('price')])
    const file = ods(header + odsRow([odsCell('a'), third], 'table:visibility="filter"'))
    expect(await imported(file, 'price')).toMatchObject({
      rows: ['3.33'],
      notes: expect.stringContaining('hidden in the sheet are read too: 2'),
    })
    const endless = ods(odsRow([odsCell('a')], 'table:number-rows-repeated="999999999"'))
    await expect(imported(endless, 'name')).rejects.toThrow(/more than 1,000,000 rows/)
  })

  test('the package says where the workbook is, and only _x is an escape', async () => {
    const cell = (text: string) => `<row><c t="inlineStr"><is><t>${text}</t></is></c></row>`
    const file = zipOf({
      '_rels/.rels': '<r><Relationship Type="x/officeDocument" Target="/my/book2.xml"/></r>',
      'my/_rels/book2.xml.rels': '<r><Relationship Id="a" Target="a%20b.xml"/></r>',
      'my/book2.xml': '<workbook><sheet name="S" r:id="a"/></workbook>',
      'my/a b.xml': `<worksheet>${['name', 'a_X0041_b', 'a_x0041_b'].map(cell).join('')}</worksheet>`,
    })
    expect((await imported(file, 'name')).rows).toEqual(['a_X0041_b', 'aAb'])
  })
})

describe('an export', () => {
  const all = () => t.rows('SELECT * FROM "Item" ORDER BY id')

  test.each(FORMATS)(
    'in %s brings back long values, and text that looks like more',
    async (format) => {
      const texts = [
        '4.00638E+12',
        'Total',
        '```',
        'Ann;=1+1;',
        "a;'=1",
        'a… [Long values 0123456789abcdef]',
      ]
      const names = [...texts, ' é😀\r\n_x0041_ '.repeat(5000)]
      await t.rows('INSERT INTO "Item" (name, scan) SELECT unnest($1::text[]), $2', [
        names,
        randomBytes(25_000),
      ])
      const [before, file] = [await all(), await dump(t.context, 'Item', format)]
      expect(await load(t.context, 'Item', file)).toMatchObject({ unchanged: names.length })
      await t.empty()
      await load(t.context, 'Item', file)
      expect(await all()).toEqual(before)
    },
  )

  test('has no cell that Excel would cut, and the start of a value replaces nothing', async () => {
    await t.rows(`INSERT INTO "Item" (name) VALUES (repeat('x', 32768))`)
    const sheets = Object.values(XLSX.read(await dump(t.context, 'Item', 'xlsx')).Sheets)
    const cells = sheets.flatMap((sheet) =>
      XLSX.utils.sheet_to_json<string[]>(sheet, { header: 1 }),
    )
    expect(Math.max(...cells.flat().map((cell) => String(cell).length))).toBeLessThanOrEqual(32_767)
    const { rejected } = await imported(XLSX.utils.sheet_to_csv(sheets[0]!), 'id')
    expect(rejected).toEqual([expect.stringContaining('only the start of a long value')])
  })

  test('from before the guard inside a text changes nothing', async () => {
    await t.rows(`INSERT INTO "Item" (name) VALUES ('Ann;=1+1;'), ('=a;''=1'), ('4.00638E+12')`)
    const file = `id,name\n1,"Ann;=1+1;"\n2,"'=a;'=1"\n3,4.00638E+12\n`
    expect(await load(t.context, 'Item', file)).toMatchObject({ unchanged: 3 })
  })
})
