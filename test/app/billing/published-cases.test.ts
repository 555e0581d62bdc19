// The expected values come from the tests and documentation of other billing systems:
//   Kill Bill       github.com/killbill/killbill at cb60779, and its issue tracker
//   Kill Bill docs  github.com/killbill/killbill-docs at 891f513
//   Lago            github.com/getlago/lago-api at 1b1c24a
//   Stripe          stripe.com/docs/billing/subscriptions/prorations, docs.stripe.com/tax/tax-rates
// Each case names its source. Lago's inclusive end dates are given here as the day after.
import { describe, expect, test } from 'vitest'
import { cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { changePlan } from '../../../src/app/billing/changes/change-plan.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const club = clubOn(t)

const starts = () => club.column('SELECT "periodStart" FROM "Invoice" ORDER BY id')
const periods = () =>
  club.column(`SELECT "periodStart" || ' ' || "periodEnd" FROM "Invoice" ORDER BY id`)
const lastAmounts = async () =>
  (
    await t.rows(`SELECT round(net, 2) AS net, round(total, 2) AS total FROM "Invoice" ORDER BY id`)
  ).at(-1)
const dayIn = (timeZone: string, instant: string) =>
  new Date(instant).toLocaleDateString('en-CA', { timeZone })

describe('billing dates', () => {
  test.each([
    [
      'Lago, subscriptions/billing_spec.rb:296',
      'MONTH',
      `2022-12-31 2023-01-31 2023-02-28 2023-03-31 2023-04-30 2023-05-31 2023-06-30 2023-07-31
        2023-08-31 2023-09-30 2023-10-31 2023-11-30 2023-12-31 2024-01-31 2024-02-29 2024-03-31`,
    ],
    ['Kill Bill, killbill/killbill#127', 'MONTH', '2017-01-31 2017-02-28 2017-03-31 2017-04-30'],
    [
      'Kill Bill, TestInvoiceDateUtils.java:74',
      'WEEK',
      '2016-04-08 2016-04-15 2016-04-22 2016-04-29 2016-05-06 2016-05-13 2016-05-20 2016-05-27',
    ],
  ])('%s', async (_source, interval, text) => {
    const days = text.split(/\s+/)
    await club.join({ startsOn: days[0] }, { interval })
    await club.bill(days.at(-1)!)
    expect(await starts()).toEqual(days)
  })
})

describe('the period that contains a day, on billing day 31', () => {
  test.each([
    ['Lago, billing_boundaries_spec.rb:58', '2024-01-31', '2024-02-28', '2024-01-31 2024-02-29'],
    ['Lago, billing_boundaries_spec.rb:73', '2024-01-31', '2024-03-30', '2024-02-29 2024-03-31'],
    ['Lago, billing_boundaries_spec.rb:88', '2024-01-31', '2024-04-29', '2024-03-31 2024-04-30'],
    [
      'Kill Bill, TestInAdvanceBillingIntervalDetail.java:192',
      '2012-04-30',
      '2012-04-30',
      '2012-04-30 2012-05-31',
    ],
  ])('%s', async (_source, startsOn, day, period) => {
    const id = await club.join({ startsOn, billingDay: 31 })
    await club.bill(day)
    expect((await club.books(id)).at(-1)).toBe(`${period} 30.00`)
  })
})

describe('the first whole period', () => {
  test.each([
    [73, '2012-02-16', 30, '2012-02-29'],
    [98, '2012-01-31', 30, '2012-02-29'],
    [121, '2012-02-16', 14, '2012-03-14'],
    [148, '2012-03-03', 3, '2012-03-03'],
  ])(
    'Kill Bill, TestInAdvanceBillingIntervalDetail.java:%i',
    async (_line, startsOn, billingDay, day) => {
      await club.join({ startsOn, billingDay })
      await club.bill('2012-06-01')
      const whole = await club.column(
        `SELECT "periodStart" FROM "Invoice" WHERE total = 30 ORDER BY id`,
      )
      expect(whole[0]).toBe(day)
    },
  )
})

describe('periods billed in advance', () => {
  test.each([
    ['TestInAdvanceBillingIntervalDetail.java:205', '2017-01-31', null, '2017-03-31', 31, 3],
    ['TestProRation.java:135', '2012-01-30', null, '2012-03-01', 30, 2],
    ['TestProRation.java:111', '2010-12-15', null, '2011-01-16', 15, 2],
    ['TestProRation.java:173', '2012-02-01', '2012-02-15', '2012-02-19', 1, 14 / 29],
    ['TestProRation.java:150', '2011-02-01', '2011-02-14', '2011-03-01', 1, 13 / 28],
  ])('Kill Bill, %s', async (_source, startsOn, endsOn, day, billingDay, share) => {
    const price = 28 * 29
    await club.join({ startsOn, endsOn, billingDay }, { price })
    await club.bill(day)
    expect(await club.column('SELECT trim_scale(sum(total)) FROM "Invoice"')).toEqual([
      String(Math.round(share * price)),
    ])
  })
})

describe('time zones', () => {
  test.each([
    [370, 'Asia/Kolkata', 'MONTH', '2023-02-02T00:00Z', '2023-03-01T18:00Z', '2023-03-01T19:00Z'],
    [187, 'America/Bogota', 'WEEK', '2023-02-01T06:10Z', '2023-02-15T04:00Z', '2023-02-15T05:00Z'],
  ])(
    'Lago, subscriptions/billing_spec.rb:%i',
    async (_line, timeZone, interval, began, early, due) => {
      await club.join({ startsOn: dayIn(timeZone, began), timeZone }, { interval })
      await club.bill(early)
      expect(await starts()).not.toContain(dayIn(timeZone, due))
      expect((await club.bill(due)).issued).toBe(1)
      expect((await starts()).at(-1)).toBe(dayIn(timeZone, due))
    },
  )

  test.each([
    [
      'Kill Bill docs, internationalization.adoc:14',
      '2015-01-02T04:00Z',
      0,
      '2015-01-01 2015-02-01',
    ],
    ['Kill Bill, TestWithTimeZones.java:264', '2017-03-02T07:30Z', 30, '2017-03-31 2017-04-30'],
  ])('%s', async (_source, began, trialDays, period) => {
    const timeZone = 'America/Los_Angeles'
    await club.join({ startsOn: dayIn(timeZone, began), timeZone }, { trialDays })
    await club.bill(period.slice(0, 10))
    expect(await periods()).toEqual([period])
  })
})

describe('prorated charges', () => {
  test.each([
    [
      'Kill Bill docs, invoice_subsystem.adoc:1083',
      { startsOn: '2012-05-02', billingDay: 1 },
      { price: '9.95', currency: 'USD' },
      '2012-05-02 2012-06-01 9.63',
    ],
    [
      'Kill Bill, TestCatalogFixedTerm.java:89',
      { startsOn: '2023-12-01', endsOn: '2024-12-01' },
      { price: 40, currency: 'USD', interval: 'YEAR', intervalCount: 2 },
      '2023-12-01 2024-12-01 20.03',
    ],
    [
      'Lago, free_trial_billing_spec.rb:84',
      { startsOn: '2024-03-05', billingDay: 1 },
      { price: 50_000, trialDays: 10 },
      '2024-03-15 2024-04-01 27419.35',
    ],
    [
      'Lago, free_trial_billing_spec.rb:322',
      { startsOn: '2024-03-05', billingDay: 1 },
      { price: 50_000, trialDays: 45 },
      '2024-04-19 2024-05-01 20000.00',
    ],
    [
      'Lago, upgrade_proration_spec.rb:81',
      { startsOn: '2024-04-01', nextBillingOn: '2024-05-20', endsOn: '2024-06-21' },
      { price: 910, intervalCount: 3 },
      '2024-05-20 2024-06-21 320.00',
    ],
    [
      'Lago, terminate_pay_in_advance_spec.rb:31',
      { startsOn: '2023-02-08', billingDay: 1 },
      { price: 50, taxPercent: 20 },
      '2023-02-08 2023-03-01 45.00',
    ],
  ])('%s', async (_source, terms, plan, invoice) => {
    const id = await club.join(terms, plan)
    await club.bill(invoice.slice(0, 10))
    expect(await club.books(id)).toEqual([invoice])
  })
})

describe('credits', () => {
  test.each([
    [
      'Lago, terminate_pay_in_advance_spec.rb:44',
      { startsOn: '2023-02-08', billingDay: 1 },
      { price: 50, taxPercent: 20 },
      '2023-02-09',
      { net: '-35.71', total: '-42.85' },
    ],
    [
      'Kill Bill, TestInvoiceFixedProration.java:161',
      { startsOn: '2023-04-23' },
      { price: '19.95', currency: 'USD' },
      '2023-05-15',
      { net: '-5.32', total: '-5.32' },
    ],
  ])('%s', async (_source, terms, plan, endsOn, credit) => {
    const id = await club.join(terms, plan)
    await club.bill(terms.startsOn)
    await cancelOn(club.at(endsOn), id)
    expect(await lastAmounts()).toEqual(credit)
  })

  test.each([
    ['Kill Bill docs, invoicing-invoice-items.adoc:43', 20, 30, '-10.00', '15.00'],
    ['Stripe, prorations', 10, 20, '-5.00', '10.00'],
  ])('%s', async (_source, oldPrice, price, credit, charge) => {
    const id = await club.join({ startsOn: '2013-04-11' }, { price: oldPrice, currency: 'USD' })
    await club.bill('2013-04-11')
    await changePlan(club.at('2013-04-26'), id, {
      planId: await club.plan({ price, currency: 'USD' }),
    })
    expect((await club.books(id)).slice(1)).toEqual([
      `2013-04-26 2013-05-11 ${credit}`,
      `2013-04-26 2013-05-11 ${charge}`,
    ])
    expect(await club.column('SELECT amount::float FROM "MemberBalance"')).toEqual([
      oldPrice + (price - oldPrice) / 2,
    ])
  })
})

test('Stripe, tax rates: tax is rounded half-up for each line', async () => {
  for (const price of ['4.50', '9.00']) {
    await club.join({ startsOn: '2024-01-01' }, { price, currency: 'USD', taxPercent: 5 })
  }
  await club.bill('2024-01-01')
  expect(await club.column('SELECT round(sum(tax), 2) FROM "InvoiceLine"')).toEqual(['0.68'])
})
