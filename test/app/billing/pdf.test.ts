import { expect, test } from 'vitest'
import { creditInvoice } from '../../../src/app/billing/books/credit-invoice.js'
import { invoicePdf, recordPayment } from '../../../src/app/billing/index.js'
import { readDocument } from '../../../src/app/billing/pdf/document.js'
import { pdfOf } from '../../../src/app/billing/pdf/index.js'
import { linesOf } from '../../../src/app/billing/pdf/lines.js'
import { useAdmin } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { readPdf, type Run } from '../../support/pdf.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const club = clubOn(t)

const textOf = async (id: string | number, day = '2024-04-25') =>
  (await readPdf((await invoicePdf(club.at(day), id)).content)).text

async function invoiceFor(member: object = {}, plan: object = {}) {
  const userId = await club.member({ ...member })
  await club.join({ userId, startsOn: '2024-04-21', billingDay: 1 }, { taxPercent: 19, ...plan })
  await club.bill('2024-04-21')
  return userId
}

test('a viewer downloads an invoice with the details that an admin set', async () => {
  const details = {
    name: 'Sample Club',
    address: '1 Example Street\nSampletown',
    taxNumber: 'XX123',
    paymentInstructions: 'IBAN XX00 0000',
  }
  expect((await (await admin.signIn()).edit('Organisation', 1, details)).notice.type).toBe(
    'success',
  )
  await t.setClock('2024-04-25T12:00:00Z')
  await invoiceFor({ fullName: 'Sample Member', address: '2 Other Road' })
  const download = async (cookie: string) =>
    fetch(`${admin.url}/api/resources/Invoice/records/1/pdf`, { headers: { cookie } })

  const answer = await download((await admin.signIn('viewer')).cookie)
  expect(answer.headers.get('content-type')).toBe('application/pdf')
  expect(answer.headers.get('content-disposition')).toContain('INV-0000001.pdf')
  const { text, pages } = await readPdf(new Uint8Array(await answer.arrayBuffer()))
  expect(pages).toHaveLength(1)
  for (const part of [
    'Sample Club 1 Example Street Sampletown Tax number XX123',
    'Billed to Sample Member 2 Other Road',
    '21 April 2024 to 30 April 2024',
    '19% €1.90 €10.00 Standard 10 of 30 days, at €30.00 a period',
    '€11.90 Total',
    '€11.90 is due by 5 May 2024. Please quote INV-0000001. IBAN XX00 0000',
  ]) {
    expect(text).toContain(part)
  }
  expect((await download((await admin.signIn('editor', { Invoice: 'none' })).cookie)).status).toBe(
    403,
  )
})

test('only an admin changes the organisation', async () => {
  const editor = await admin.signIn('editor')
  const { recordActions } = await editor.show('Organisation', 1)
  expect(recordActions).not.toContainEqual({ name: 'edit' })
  expect((await editor.edit('Organisation', 1, { name: 'Other' })).notice.type).toBe('error')
  expect(await club.column('SELECT name FROM "Organisation"')).toEqual([''])
})

test('an invoice keeps the issuer of its day, unless there was none', async () => {
  await invoiceFor()
  await t.rows(`UPDATE "Organisation" SET name = 'First Name'`)
  await club.bill('2024-05-01')
  await t.rows(`UPDATE "Organisation" SET name = 'Second Name'`)
  expect(await textOf(1)).toContain('Second Name')
  expect(await textOf(2)).toContain('First Name')
})

test('a credit note names its invoice, and the invoice shows what is left', async () => {
  const userId = await invoiceFor()
  const context = club.at('2024-04-22')
  const note = await t.db.transaction((db) =>
    creditInvoice({ ...context, db }, { invoiceId: '1', amount: '1.19', reason: 'Goodwill' }),
  )
  await recordPayment(context, { userId, amount: '5', currency: 'EUR' })
  const text = await textOf(note)
  expect(text).toMatch(/^Credit note CN-0000002 .* INV-0000001 Corrects .* -€1\.19 Total/)
  expect(text).not.toContain('Please quote')
  expect(await textOf(1, '2024-05-06')).toContain('€5.71 was due on 5 May 2024.')
  expect(await textOf(1)).toMatch(
    /-€1\.19 Credited -€5\.00 Paid.* €5\.71 Left to pay on 25 April 2024/,
  )
})

test('accented Latin, Greek and Cyrillic print, whatever was printed before', async () => {
  await invoiceFor()
  const document = await readDocument(t.context, 1)
  const names = ['Ёж Ά Łũ Ğő', 'Еж Α Lu Go', 'Zoë Nguyễn Ștefan', 'Ελένη Παπαδοπούλου', 'Їжак Юлія']
  for (const name of names) {
    const member = { name: name.normalize('NFD'), address: name, email: null }
    const { text } = await readPdf(await pdfOf({ ...document, member }))
    expect(text).toContain(`Billed to ${name} ${name}`)
    expect(text).not.toContain('\uFFFD')
  }
})

async function pdfFor(name: string) {
  const document = await readDocument(t.context, 1)
  return pdfOf({ ...document, member: { name, address: name, email: null } })
}

test('Chinese, Japanese, Korean and Thai names print, bold and regular', async () => {
  await invoiceFor()
  for (const name of ['张伟 88号', '陳淑芬', '髙﨑 はな子 𠮷田', '김민준 (3층)', 'สมชาย ใจดี']) {
    const { text } = await readPdf(await pdfFor(name))
    expect(text.replaceAll(' ', '')).toContain(`Billedto${name}${name}`.replaceAll(' ', ''))
  }
})

test('only the fonts that a text needs are used, and their glyphs have outlines', async () => {
  await invoiceFor()
  const fontsIn = async (name: string) =>
    [...new Set(String(await pdfFor(name)).match(/(?<=\/FontName \/\w+\+)[\w-]+/g))].sort()
  const base = ['DejaVuSans', 'DejaVuSans-Bold']
  expect(await fontsIn('Zoë דוד')).toEqual(base)
  expect(await fontsIn('やまだ')).toEqual([...base, 'NotoSansJP-400', 'NotoSansJP-700'])
  const [{ font, text }] = linesOf('山', false)[0]
  const subset = font.createSubset()
  const empty = subset.encode().length
  subset.includeGlyph(font.layout(text).glyphs[0].id)
  expect(subset.encode().length).toBeGreaterThan(empty + 30)
})

/** The characters as their glyphs stand on the page, from left to right. */
const seen = (text: string, room?) =>
  linesOf(text, false, room).map((line) =>
    String.fromCodePoint(
      ...line.flatMap(({ font, text }) =>
        font.layout(text).glyphs.flatMap((one) => one.codePoints),
      ),
    ),
  )
const turned = (text: string) => [...text].reverse().join('')

test('Arabic and Hebrew run from right to left, around Latin words and digits', async () => {
  expect(seen('דוד כהן, 15 (Tel Aviv)')).toEqual([`(Tel Aviv) 15 ,${turned('דוד כהן')}`])
  expect(seen('For حسن محمد ٣٤٥, 2026')).toEqual([`For 2026 ,٣٤٥ ${turned('حسن محمد')}`])
  const room = { width: 7, widthOf: (pieces) => pieces.map(({ text }) => text).join('').length }
  expect(seen('אבג דהו זחט', room)).toEqual([turned('אבג דהו'), turned('זחט')])
  await invoiceFor()
  expect((await readPdf(await pdfFor('ليلى حسن'))).text).toContain('حسن')
})

test('Arabic letters join, unless a non-joiner parts them', () => {
  const shapes = (word: string) =>
    linesOf(word, false)[0].flatMap(({ font, text }) =>
      font.layout(text).glyphs.map(({ id }) => id),
    )
  expect(new Set([...shapes('ممم'), ...shapes('م')]).size).toBe(4)
  expect(shapes('م\u200cم').at(0)).toBe(shapes('م')[0])
})

test('other scripts are marked, and the mark is explained', async () => {
  await invoiceFor({ fullName: 'Li राम \u202E\u0007ok' })
  const text = await textOf(1)
  expect(text).toContain(`Li ${'\uFFFD'.repeat(2)} ok`)
  expect(text).toContain('stands for a character that cannot be printed here')
})

test('long text, large amounts and many lines stay within the margins and apart', async () => {
  await invoiceFor({}, { price: '999999999999999999.99' })
  const document = await readDocument(t.context, 1)
  const email = `${'m'.repeat(240)}@example.org`
  const lines = Array.from({ length: 60 }, (_, n) => ({
    ...document.lines[0]!,
    description: `Line${n}. ${'Many words. '.repeat(n === 30 ? 400 : n % 9)}`,
  }))
  const { pages, text } = await readPdf(
    await pdfOf({
      ...document,
      issuer: { name: 'W'.repeat(200), address: 'W'.repeat(500), email },
      member: { name: 'Longname '.repeat(22), address: 'a\n'.repeat(250), email },
      paymentInstructions: 'Pay.\n'.repeat(200),
      lines,
    }),
  )
  const overlap = (a: Run, b: Run) =>
    a !== b && Math.abs(a.y - b.y) < 7 && a.left < b.right - 1 && b.left < a.right - 1
  for (const runs of pages) {
    expect(runs.filter(({ left, right, y }) => left < 55 || right > 542 || y < 30)).toEqual([])
    expect(runs.filter((a) => runs.some((b) => overlap(a, b)))).toEqual([])
  }
  expect(text.match(/Line\d+\./g)).toEqual(lines.map((_, n) => `Line${n}.`))
  expect(text).toContain('€333,333,333,333,333,333.33')
  expect(text).toContain(`Page ${pages.length} of ${pages.length}`)
})
