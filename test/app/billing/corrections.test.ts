import { beforeEach, describe, expect, test } from 'vitest'
import type { ReportSection } from '../../../src/index.js'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { runDuebook } from '../../support/process.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const club = clubOn(t)
let staff: Client

const on = (day: string) => t.setClock(`2024-${day}T12:00:00Z`)
const act = async (id: number, action: string, body: object = { reason: 'Why' }) =>
  (await staff.post(`Invoice/records/${id}/${action}`, body)).notice.message
const open = () =>
  club.column(
    `SELECT concat_ws(' ', round(total, 2), round(balance, 2)) FROM "Invoice" ORDER BY id`,
  )
const pay = (fields: object) =>
  club.insert('Payment', { userId: 1, currency: 'EUR', paidOn: '2024-04-02', ...fields })

beforeEach(async () => {
  await on('04-02')
  staff = await admin.signIn('admin')
  await club.join({ startsOn: '2024-04-01' }, { price: 100, taxPercent: 20 })
  await club.bill('2024-04-01')
})

describe('a write-off', () => {
  test('takes what is left, and can be undone', async () => {
    await pay({ amount: 20 })
    expect(await act(1, 'writeOff')).toBe(
      'Wrote off €100.00. That leaves the member owing nothing in EUR.',
    )
    expect(
      (await staff.list('Invoice', { 'filters.status': 'writtenOff' })).records.map(
        ({ params }) => params.status,
      ),
    ).toEqual(['writtenOff'])
    expect(await club.faults()).toEqual([])
    expect(await act(1, 'undoWriteOff')).toContain('owing €100.00')
    expect(await open()).toEqual(['120.00 100.00'])
    expect(await club.faults()).toEqual([])
  })

  test('never turns into credit through a credit note', async () => {
    await pay({ amount: 20 })
    await act(1, 'writeOff')
    await act(1, 'creditNote', { reason: 'Why', amount: '60' })
    expect(await club.column('SELECT amount::int FROM "MemberBalance"')).toEqual([0])
    await act(1, 'creditNote')
    expect(await club.column('SELECT amount::int FROM "MemberBalance"')).toEqual([-20])
    expect(await club.faults()).toEqual([])
  })

  test('from plain SQL cannot exceed the debt, or be changed', async () => {
    const entry = { invoiceId: 1, bookedOn: '2024-04-02', reason: 'Why' }
    await expect(club.insert('WriteOff', { ...entry, amount: 121 })).rejects.toThrow(
      'more than is left',
    )
    await expect(club.insert('WriteOff', { ...entry, amount: -1 })).rejects.toThrow(
      'more than is left',
    )
    await club.insert('WriteOff', { ...entry, amount: 1 })
    await expect(t.rows('DELETE FROM "WriteOff"')).rejects.toThrow('cannot be changed')
  })
})

describe('a reissue', () => {
  test('takes today’s name and price, carries the payment, and happens once', async () => {
    await pay({ amount: 50, invoiceId: 1 })
    await t.rows(`UPDATE "User" SET "fullName" = 'New Name'; UPDATE "Plan" SET price = 50`)
    expect(await act(1, 'reissue')).toBe('Issued invoice INV-0000003 for €60.00.')
    expect(await act(1, 'reissue')).not.toContain('Issued')
    expect(await open()).toEqual(['120.00 0.00', '-120.00 0.00', '60.00 10.00'])
    expect(await club.column('SELECT "memberName" FROM "Invoice" WHERE id = 3')).toEqual([
      'New Name',
    ])
    expect(await club.column('SELECT "invoiceId" FROM "Payment"')).toEqual([3])
    expect((await club.bill('2024-04-30')).issued).toBe(0)
    expect(await club.faults()).toEqual([])
  })

  test('bills a period that was credited, and keeps its place before newer debts', async () => {
    await club.bill('2024-05-01')
    await on('05-02')
    await act(1, 'creditNote')
    await pay({ amount: 120 })
    await act(1, 'reissue')
    expect(await open()).toEqual(['120.00 0.00', '120.00 120.00', '-120.00 0.00', '120.00 0.00'])
    expect((await club.books('1')).at(-1)).toBe('2024-04-01 2024-05-01 120.00')
    expect(await club.faults()).toEqual([])
  })

  test('to a new payer takes along what was paid, which never passes the bank again', async () => {
    await pay({ amount: 50 })
    await t.rows('UPDATE "User" SET "payerId" = $1 WHERE id = 1', [await club.member()])
    await act(1, 'reissue')
    expect(await open()).toEqual(['120.00 0.00', '-120.00 0.00', '120.00 70.00'])
    expect(await club.column('SELECT amount::int FROM "MemberBalance" ORDER BY "userId"')).toEqual([
      0, 70,
    ])
    expect(await club.column('SELECT sum(collected)::int FROM "BooksByMonth"')).toEqual([50])
    expect(await club.faults()).toEqual([])
  })

  test('leaves out days that were given back, on the plan that they had', async () => {
    await on('04-16')
    const plan = await club.plan({ name: 'Other', price: 10 })
    await staff.post('Membership/records/1/changePlan', { plan, on: '2024-04-16' })
    const owed = await club.column('SELECT amount FROM "MemberBalance"')
    await act(1, 'reissue')
    expect((await club.books('1')).at(-1)).toBe('2024-04-01 2024-04-16 60.00')
    expect(await club.column('SELECT amount FROM "MemberBalance"')).toEqual(owed)
    expect(await club.faults()).toEqual([])
  })
})

describe('the reports', () => {
  // April: 120 billed and 50 paid. May: 120 billed, the 50 come back, and April is written off.
  beforeEach(async () => {
    await pay({ amount: 50, invoiceId: 1 })
    await club.join({ startsOn: '2024-04-10', endsOn: '2024-05-10' }, { name: 'Youth', price: 10 })
    await club.bill('2024-04-10')
    await pay({ userId: 2, amount: 25, paidOn: '2024-04-11', method: 'CASH', reference: '=1+1' })
    await club.bill('2024-05-01')
    await on('05-20')
    await staff.post('Payment/records/1/reverse', { reason: 'Returned' })
    await act(1, 'writeOff')
  })

  async function read(report: string, from: string, to: string) {
    const answer = await staff.get('/pages/period-reports', { report, from, to })
    const { sections } = answer as unknown as { sections: ReportSection[] }
    const plain = (cell: unknown) =>
      (cell as { amount?: string }).amount?.replace(/\.0*$/, '') ?? cell
    return sections.map(({ table }) => table.rows.map((row) => row.map(plain).join(' ')))
  }

  test('show a past period as it stood on its last day', async () => {
    expect(await read('annual', '2024-04-01', '2024-04-30')).toEqual([
      ['0 2 0 2'],
      ['Standard 120 50 0', 'Youth 10 10 0', 'Paid in advance 0 15 0', 'Total 130 75 0'],
      ['0% 10 0', '20% 100 20'],
      ['1 to 30 days 70', 'Less members’ credit -15', 'Total 55'],
    ])
    expect(await read('annual', '2024-05-01', '2024-05-31')).toEqual([
      ['2 0 1 1'],
      ['Standard 120 -50 120', 'Total 120 -50 120'],
      ['20% 100 20'],
      ['1 to 30 days 120', 'Less members’ credit -15', 'Total 105'],
    ])
  })

  test('the journal balances, and its receivables are what members owe', async () => {
    await t.rows(
      `INSERT INTO "Organisation" (id, "cashAccount") VALUES (1, '1600') ON CONFLICT (id) DO UPDATE SET "cashAccount" = '1600'`,
    )
    expect((await read('journal', '2024-01-01', '2024-12-31'))[0]).toEqual([
      '1600 25 0 25',
      'Bad debts 120 0 120',
      'Bank 50 50 0',
      'Membership fees 0 210 -210',
      'Receivables 300 195 105',
      'Tax payable 0 40 -40',
      'Total 495 495 0',
    ])
    expect(await club.column('SELECT sum(amount)::int FROM "MemberBalance"')).toEqual([105])
    const { stdout } = await runDuebook(
      ['report', 'journal', '--from', '2024-04-11', '--to', '2024-04-11'],
      { env: { DATABASE_URL: t.url } },
    )
    const [head, first] = stdout.split('\n')
    expect(head).toBe('date,document,account,debit,credit,currency,type,member,taxPercent,text')
    expect(first).toMatch(/^2024-04-11,PAY-2,1600,25\.00,0\.00,EUR,Payment,member\d+,,"?[^=]=1\+1/)
  })

  test('a bad period and staff without the rights are refused', async () => {
    const ask = (client: Client, to: string) =>
      client.get('/pages/period-reports', { report: 'journal', from: '2024-04-01', to })
    expect((await ask(staff, '2024-03-01')).notice.message).toContain('cannot be before')
    expect((await ask(staff, 'soon')).notice.message).toContain('first and the last day')
    expect(
      (await ask(await admin.signIn('viewer', { Payment: 'none' }), '2024-05-01')).status,
    ).toBe(404)
  })
})
