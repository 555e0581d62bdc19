import { beforeEach, expect, test } from 'vitest'
import { priceLines } from '../../../src/app/billing/one-off/price-lines.js'
import { invoicePdf } from '../../../src/app/billing/pdf/index.js'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { readPdf } from '../../support/pdf.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const club = clubOn(t)
let staff: Client

const line = (price: string, taxPercent = '0', quantity = '1') => ({
  description: 'Camp',
  quantity,
  price,
  taxPercent,
})
const create = (body: object) =>
  staff.post('Invoice/actions/createInvoice', { currency: 'EUR', ...body })
const sums = () =>
  club.column(
    `SELECT concat_ws(' ', number, round(net, 2), round(tax, 2), round(total, 2)) FROM "Invoice" ORDER BY id`,
  )

beforeEach(async () => {
  await t.setClock('2024-04-01T12:00:00Z')
  staff = await admin.signIn('editor')
})

test('it shares the numbering, its discount goes to each rate, and a credit note follows the rates', async () => {
  const user = await club.member()
  await club.join({ userId: user, startsOn: '2024-04-01' })
  await club.bill('2024-04-01')
  const lines = [line('50', '19', '2'), line('60', '7'), line('-10', '7')]
  expect((await create({ user, lines, discountAmount: '15' })).notice.message).toBe(
    'Issued invoice INV-0000002 for €155.25.',
  )
  await staff.post('Invoice/records/2/creditNote', { amount: '51.75', reason: 'Left early' })
  await staff.post('Invoice/records/2/creditNote', { reason: 'Cancelled' })
  expect(await sums()).toEqual([
    'INV-0000001 30.00 0.00 30.00',
    'INV-0000002 135.00 20.25 155.25',
    'CN-0000003 -45.00 -6.75 -51.75',
    'CN-0000004 -90.00 -13.50 -103.50',
  ])
  expect(
    await club.column(`SELECT sum(abs(net) + abs(tax))::int FROM (
    SELECT sum(net) AS net, sum(tax) AS tax FROM "InvoiceLine" WHERE "invoiceId" > 1 GROUP BY "taxPercent") rate`),
  ).toEqual([0])
  expect(await club.faults()).toEqual([])
  const { text } = await readPdf((await invoicePdf(t.context, 2)).content)
  for (const part of ['2 × €50.00', 'Tax at 7% on €45.00', 'Tax at 19% on €90.00'])
    expect(text).toContain(part)
  expect(text).not.toContain('Period')
})

test('everyone in a filtered list gets one, after a preview, and once however often it is sent', async () => {
  for (const fullName of ['Youth A', 'Youth B', 'Adult']) await club.member({ fullName })
  const body = { currency: 'EUR', taxIncluded: true, lines: JSON.stringify([line('25', '19')]) }
  const { preview } = await staff.get('User/bulk/createInvoice', { ...body, all: true, q: 'youth' })
  expect(preview?.summary).toBe('This will issue 2 invoices of €25.00 each, €50.00 in all.')
  expect(await sums()).toEqual([])
  const requestKey = crypto.randomUUID()
  for (let sent = 0; sent < 2; sent += 1)
    await staff.post('User/bulk/createInvoice?all=true&q=youth', { ...body, requestKey })
  expect(await sums()).toEqual(['INV-0000001 21.01 3.99 25.00', 'INV-0000002 21.01 3.99 25.00'])
})

test('a child’s invoice goes to the payer, and its line names the child', async () => {
  const payerId = await club.member()
  await create({ user: await club.member({ fullName: 'Child', payerId }), lines: [line('5')] })
  expect(
    await club.column(`SELECT "userId" || ' ' || description FROM "Invoice", "InvoiceLine"`),
  ).toEqual([`${payerId} Camp – Child`])
})

test.each([
  [{ lines: [] }, 'Add at least one row'],
  [{ lines: [line('-5')] }, 'cannot be below zero'],
  [{ lines: [line('5', '101')] }, 'Enter 100 or less'],
  [{ lines: [line('0.00001')] }, 'more than four decimal places'],
  [{ discountAmount: '6' }, 'from zero to the sum'],
  [{ discountAmount: '0.001' }, 'more decimal places'],
  [{ discountAmount: '1', discountPercent: '1' }, 'not both'],
  [{ currency: 'EUO' }, 'three-letter'],
  [{ user: '999' }, 'no such member'],
  [{ user: 'x' }, 'no such member'],
])('%j is refused', async (fault, sentence) => {
  const answer = await create({ user: await club.member(), lines: [line('5')], ...fault })
  expect(JSON.stringify(answer)).toContain(sentence)
  expect(await sums()).toEqual([])
})

test('for any lines, the discount is whole, and each rate’s tax is rounded once, half away from zero', () => {
  let seed = 17
  const below = (limit: number) => (seed = (seed * 48271) % 2147483647) % limit
  const cents = (text: string) => Math.round(Number(text) * 100)
  const add = (values: number[]) => values.reduce((sum, value) => sum + value, 0)
  for (let round = 0; round < 2000; round += 1) {
    const items = [
      line('900', '19'),
      ...Array.from({ length: below(6) }, () =>
        line(
          ((below(6000) - 2000) / 100).toFixed(2),
          ['0', '7', '10', '19'][below(4)],
          String(1 + below(3)),
        ),
      ),
    ]
    const gross = (rate?: number) =>
      add(
        items
          .filter((item) => rate === undefined || Number(item.taxPercent) === rate)
          .map((item) => cents(item.price) * Number(item.quantity)),
      )
    const [discount, taxIncluded] = [below(20000), below(2) === 1]
    const priced = priceLines({
      items,
      digits: 2,
      taxIncluded,
      discountAmount: (discount / 100).toFixed(2),
    })
    expect(cents(taxIncluded ? priced.total : priced.net)).toBe(gross() - discount)
    for (const rate of [0, 7, 10, 19]) {
      const own = priced.lines.filter(({ taxPercent }) => Number(taxPercent) === rate)
      const tax = add(own.map((each) => cents(each.tax)))
      const base = add(own.map((each) => cents(each.net))) + (taxIncluded ? tax : 0)
      const exact = (base * rate) / (taxIncluded ? 100 + rate : 100)
      expect(tax + 0).toBe(Math.sign(exact) * Math.round(Math.abs(exact)) + 0)
      expect(Math.abs(gross(rate) - base - (discount * gross(rate)) / gross())).toBeLessThan(1)
    }
  }
})
