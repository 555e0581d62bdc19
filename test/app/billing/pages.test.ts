import { beforeEach, expect, test } from 'vitest'
import { creditInvoice } from '../../../src/app/billing/books/credit-invoice.js'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const club = clubOn(t)
let staff: Client
let userId: string

beforeEach(async () => {
  await t.setClock('2026-03-10T12:00:00Z')
  staff = await admin.signIn()
  userId = await club.member({ username: '103', fullName: 'Anna Fischer' })
  await club.join({ userId, startsOn: '2026-01-05' })
  await club.bill('2026-03-10')
})

const pay = (amount: number, more = {}) =>
  club.insert('Payment', { userId, amount, currency: 'EUR', paidOn: '2026-03-01', ...more })

async function reportsOf(invoice: number, asker = staff) {
  const { reports } = await asker.get(`Invoice/records/${invoice}/pageParts`)
  return reports.filter(Boolean)
}

async function settled(invoice: number) {
  const [{ summary, table }] = await reportsOf(invoice)
  return [summary, ...table.rows.map(([kind, , , money]) => `${kind} ${Number(money.amount)}`)]
}

test('a member has paid until the day before their first unpaid period', async () => {
  const glance = async () => (await staff.show('User', userId)).params
  expect(await glance()).toMatchObject({
    currentPlan: 'Standard',
    membershipStatus: 'active',
    hasPaidUntil: null,
  })
  await pay(40)
  expect((await glance()).hasPaidUntil).toBe('2026-02-04')
  await pay(50)
  expect((await glance()).hasPaidUntil).toBe('2026-04-04')
})

test('a payment that names no invoice is shared out, oldest first', async () => {
  await pay(40)
  await pay(99, { reversedOn: '2026-03-02' })
  expect(await settled(1)).toEqual(['Nothing is left to pay.', 'Payment 30'])
  expect(await settled(2)).toEqual(['Partly settled: €20.00 is left to pay.', 'Payment 10'])
  expect(await settled(3)).toEqual(['Nothing has been paid yet.'])
  expect((await staff.show('Invoice', 2)).params.isPartPaid).toBe(true)
})

test('an invoice names the credit of another invoice that settled it', async () => {
  await pay(30, { invoiceId: 1 })
  await t.db.transaction((db) =>
    creditInvoice({ ...club.at('2026-03-10'), db }, { invoiceId: '1', reason: 'Closed' }),
  )
  expect(await settled(1)).toEqual(['Nothing is left to pay.', 'Payment 30'])
  expect(await settled(2)).toEqual(['Nothing is left to pay.', 'Credit from another invoice 30'])
})

test('an invoice says whether its mail went, and keeps payments from who may not see them', async () => {
  const viewer = await admin.signIn('viewer', { Payment: 'none' })
  const summaries = async () => (await reportsOf(1, viewer)).map(({ summary }) => summary)
  expect(await summaries()).toEqual(['Its mail has not gone yet, and waits in the outbox.'])
  await t.rows(`UPDATE duebook.outbox SET status = 'sent'`)
  expect(await summaries()).toEqual([expect.stringMatching(/^It was mailed to member\d+@/)])
  const { counts } = await viewer.get(`User/records/${userId}/pageParts`)
  expect(counts).toMatchObject({ invoices: 3, memberships: 1, orders: 0 })
  expect(counts).not.toHaveProperty('payments')
})

test('a reference has the name as its title, and still carries the username', async () => {
  const { populated } = await staff.show('Membership', 1)
  expect(populated.user).toMatchObject({ title: 'Anna Fischer · 103', params: { username: '103' } })
})

test('a new member is not kept when their membership is refused', async () => {
  const { record } = await staff.post('User/actions/new', {
    ...{ username: 'new', email: 'new@example.org' },
    memberships: [{ plan: 1 }],
  })
  expect(Object.keys(record.errors)).toEqual(['memberships.0.startsOn'])
  expect(await club.column('SELECT username FROM "User"')).toEqual(['103'])
})
