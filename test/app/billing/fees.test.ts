import { describe, expect, test } from 'vitest'
import { cancelAtPeriodEnd, cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { changePlan } from '../../../src/app/billing/changes/change-plan.js'
import { pause } from '../../../src/app/billing/changes/pause.js'
import { recurringRevenue } from '../../../src/app/billing/dashboard/recurring.js'
import { invoicePdf } from '../../../src/app/billing/index.js'
import { useAdmin } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { readPdf } from '../../support/pdf.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const club = clubOn(t)

const APRIL = { startsOn: '2024-04-01' }
const SEASON = { price: 365, interval: 'YEAR', renewalMonth: 9, renewalDay: 1 }
const totals = async (id: string) => (await club.books(id)).map((line) => line.split(' ')[2])
const lines = (invoice: number) =>
  club.column(
    `SELECT concat_ws(' ', description, round(net, 2), round(tax, 2)) FROM "InvoiceLine"
    WHERE "invoiceId" = $1 ORDER BY id`,
    [invoice],
  )
const discount = (membershipId: string, fields: object) =>
  club.insert('Discount', { membershipId, name: 'Sibling', ...fields })

describe('seasons', () => {
  test.each([
    ['PRORATED', ['2023-06-01 2023-09-01 92.00']],
    ['FULL', ['2023-06-01 2023-09-01 365.00']],
    ['FREE', []],
  ])('the first, short period is %s', async (firstPeriod, first) => {
    const late = await club.join({ startsOn: '2023-06-01' }, { ...SEASON, firstPeriod })
    const punctual = await club.join({ startsOn: '2023-09-01', planId: 1 })
    await club.bill('2023-09-01')
    expect(await club.books(late)).toEqual([...first, '2023-09-01 2024-09-01 365.00'])
    expect(await club.books(punctual)).toEqual(['2023-09-01 2024-09-01 365.00'])
  })

  test('quarters on the 31st are clamped, whatever the billing day', async () => {
    const plan = { price: 91, intervalCount: 3, renewalMonth: 8, renewalDay: 31 }
    const id = await club.join({ startsOn: '2024-02-19', billingDay: 5 }, plan)
    await club.bill('2024-03-01')
    expect(await club.books(id)).toEqual([
      '2024-02-19 2024-02-29 10.00',
      '2024-02-29 2024-05-31 91.00',
    ])
  })

  test('a change to a season is prorated up to its renewal, and then the season is fixed', async () => {
    const id = await club.join({ startsOn: '2023-05-01' })
    await changePlan(club.at('2023-06-01'), id, { planId: await club.plan(SEASON) })
    expect((await club.books(id)).at(-1)).toBe('2023-06-01 2023-09-01 92.00')
    await expect(t.rows('UPDATE "Plan" SET "renewalMonth" = 1 WHERE id = 2')).rejects.toThrow(
      'Make a new plan',
    )
  })
})

describe('prices', () => {
  test('with tax included, the total and its credit are exact parts of the price', async () => {
    const id = await club.join(APRIL, { price: 10, taxPercent: 19, taxIncluded: true })
    await club.bill('2024-04-01')
    await cancelOn(club.at('2024-04-16'), id)
    expect(await lines(1)).toEqual(['Standard 8.40 1.60'])
    expect(await lines(2)).toEqual(['Unused days of Standard -4.20 -0.80'])
  })

  test('a period that is billed late costs the price of its first day', async () => {
    const id = await club.join(APRIL)
    await club.insert('PlanPrice', { planId: 1, startsOn: '2024-04-15', price: 35 })
    await club.insert('PlanPrice', { planId: 1, startsOn: '2024-06-01', price: 40 })
    await club.bill('2024-06-20')
    expect(await totals(id)).toEqual(['30.00', '35.00', '40.00'])
  })

  test('editing a price that a dated one has replaced warns', async () => {
    await club.plan()
    const staff = await admin.signIn('editor')
    const warnings = async () =>
      (await staff.post('Plan/actions/check', { _id: 1, price: '31' })).preview?.warnings
    expect(await warnings()).toEqual([])
    await club.insert('PlanPrice', { planId: 1, startsOn: '2024-01-01', price: 35 })
    expect(await warnings()).toEqual([expect.stringContaining('has replaced this price')])
  })

  test('the joining fee is whole, charged once, and kept on leaving', async () => {
    const id = await club.join({ startsOn: '2024-04-21', billingDay: 1 }, { joiningFee: 50 })
    const movedIn = await club.join({ ...APRIL, planId: 1, nextBillingOn: '2024-05-01' })
    const planId = await club.plan({ price: 60, joiningFee: 70 })
    await changePlan(club.at('2024-04-26'), id, { planId })
    await club.bill('2024-05-01')
    await cancelOn(club.at('2024-05-01'), id, '2024-04-22')
    expect(await lines(1)).toEqual(['Standard 5.00 0.00', 'Joining fee 50.00 0.00'])
    expect(await totals(id)).toEqual(['55.00', '10.00', '60.00', '-4.00', '-10.00', '-60.00'])
    expect(await totals(movedIn)).toEqual(['30.00'])
  })

  test('the joining fee goes back with the first day, and comes with the new first day', async () => {
    const id = await club.join(APRIL, { joiningFee: 50 })
    await club.bill('2024-04-01')
    await pause(club.at('2024-04-02'), id, { pausedOn: '2024-04-01', resumesOn: '2024-05-01' })
    await pause(club.at('2024-05-01'), id, { resumesOn: '2024-06-01' })
    await club.bill('2024-07-01')
    expect(await lines(2)).toEqual([
      'Unused days of Standard -30.00 0.00',
      'Joining fee -50.00 0.00',
    ])
    expect(await totals(id)).toEqual(['80.00', '-80.00', '80.00', '30.00'])
  })
})

describe('discounts', () => {
  test('they are prorated lines before tax, which end at zero and spare the joining fee', async () => {
    const terms = { startsOn: '2024-04-21', billingDay: 1 }
    const id = await club.join(terms, { taxPercent: 20, joiningFee: 5 })
    await discount(id, { percent: 50 })
    await discount(id, { amount: 20, name: 'Coach' })
    await club.bill('2024-05-01')
    expect(await lines(1)).toEqual([
      'Standard 10.00 2.00',
      'Sibling -5.00 -1.00',
      'Coach -5.00 -1.00',
      'Joining fee 5.00 1.00',
    ])
    expect(await totals(id)).toEqual(['6.00', '0.00'])
    const { text } = await readPdf(Buffer.from((await invoicePdf(t.context, 1)).content))
    expect(text).toMatch(/Standard.*Sibling.*-€5\.00.*Coach.*Joining fee/s)
  })

  test('one for two periods begins with the next invoice, and skips what is paused', async () => {
    const id = await club.join({ startsOn: '2024-03-01' })
    await club.bill('2024-03-01')
    await discount(id, { percent: 50, periods: 2 })
    await pause(club.at('2024-03-02'), id, { pausedOn: '2024-05-01', resumesOn: '2024-06-01' })
    await club.bill('2024-07-01')
    expect(await totals(id)).toEqual(['30.00', '15.00', '15.00', '30.00'])
  })

  test('a period that is split counts once', async () => {
    const id = await club.join(APRIL)
    await discount(id, { amount: 15, periods: 2 })
    await pause(club.at('2024-04-01'), id, { pausedOn: '2024-04-11', resumesOn: '2024-04-21' })
    await club.bill('2024-04-21')
    await club.bill('2024-06-01')
    expect(await totals(id)).toEqual(['5.00', '5.00', '15.00', '30.00'])
  })

  test('a credit gives back what was charged, also after the discount is deleted', async () => {
    const id = await club.join(APRIL)
    await discount(id, { percent: 50 })
    await club.bill('2024-04-01')
    await t.rows('DELETE FROM "Discount"')
    await cancelOn(club.at('2024-04-11'), id)
    expect(await totals(id)).toEqual(['15.00', '-10.00'])
  })

  test('recurring revenue has today’s price and discounts, without tax', async () => {
    await t.setClock('2024-05-10T12:00:00Z')
    await discount(await club.join(APRIL, { taxPercent: 20, taxIncluded: true }), { percent: 50 })
    await discount(await club.join({ ...APRIL, planId: 1 }), { amount: 6, periods: 1 })
    await club.insert('PlanPrice', { planId: 1, startsOn: '2024-05-01', price: 60 })
    const panel = await recurringRevenue.load(t.context)
    expect(panel?.figures?.[0]?.value).toEqual({ amount: '75.00', currency: 'EUR' })
  })
})

describe('leaving', () => {
  test('the fee of the last period is kept, whether or not it was invoiced', async () => {
    const [billed, unbilled] = [await club.join(APRIL), await club.join(APRIL)]
    await cancelOn(club.at('2024-03-20'), unbilled, '2024-04-11', { keepsFee: true })
    await club.bill('2024-05-01')
    await cancelOn(club.at('2024-05-02'), billed, '2024-04-11', { keepsFee: true })
    await cancelAtPeriodEnd(club.at('2024-04-05'), unbilled)
    await club.bill('2024-07-01')
    expect(await totals(billed)).toEqual(['30.00', '30.00', '-30.00'])
    expect(await club.books(unbilled)).toEqual(['2024-04-01 2024-05-01 30.00'])
  })

  test.each([
    ['leave', {}, ['30.00']],
    ['leave', { unusedDays: 'giveBack' }, ['30.00', '-20.00']],
    ['cancelOnDate', {}, ['30.00', '-20.00']],
    ['cancelOnDate', { unusedDays: 'keep' }, ['30.00']],
  ])('%s with %o', async (action, input, expected) => {
    await t.setClock('2024-04-11T12:00:00Z')
    const id = await club.join(APRIL)
    await club.bill('2024-04-01')
    const staff = await admin.signIn('editor')
    await staff.post(`Membership/records/${id}/${action}`, { endsOn: '2024-04-11', ...input })
    expect(await totals(id)).toEqual(expected)
    expect(await club.column('SELECT "endsOn" FROM "Membership"')).toEqual(['2024-04-11'])
  })
})

test('terms that make no sense are refused beside their field', async () => {
  await club.join(APRIL)
  await club.insert('PlanPrice', { planId: 1, startsOn: '2024-05-01', price: 1 })
  const staff = await admin.signIn('editor')
  const plan = { name: 'New', price: '1', currency: 'EUR', interval: 'YEAR' }
  const off = { membership: 1, name: 'Sibling' }
  for (const [model, values, field] of [
    ['Plan', { ...plan, interval: 'WEEK', renewalMonth: 9 }, 'renewalDay'],
    ['Plan', { ...plan, renewalDay: 1 }, 'renewalMonth'],
    ['Plan', { ...plan, renewalMonth: 13 }, 'renewalMonth'],
    ['Plan', { ...plan, renewalMonth: 1, renewalDay: 32 }, 'renewalDay'],
    ['Plan', { ...plan, firstPeriod: 'FREE' }, 'firstPeriod'],
    ['Plan', { ...plan, joiningFee: '-1' }, 'joiningFee'],
    ['PlanPrice', { plan: 1, startsOn: '2024-05-01', price: '2' }, 'startsOn'],
    ['PlanPrice', { plan: 1, startsOn: '2024-06-01', price: '-2' }, 'price'],
    ['Discount', off, 'percent'],
    ['Discount', { ...off, percent: '5', amount: '5' }, 'percent'],
    ['Discount', { ...off, percent: '101' }, 'percent'],
    ['Discount', { ...off, amount: '0.001' }, 'amount'],
    ['Discount', { ...off, amount: '1', periods: 0 }, 'periods'],
  ] as const) {
    const { record } = await staff.post(`${model}/actions/new`, values)
    expect(Object.keys(record?.errors ?? {}), JSON.stringify(values)).toContain(field)
  }
})
