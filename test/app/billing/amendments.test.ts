import { describe, expect, test } from 'vitest'
import { creditInvoice } from '../../../src/app/billing/books/credit-invoice.js'
import { cancelAtPeriodEnd, cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { changePlan } from '../../../src/app/billing/changes/change-plan.js'
import { pause, resume } from '../../../src/app/billing/changes/pause.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const club = clubOn(t)
const APRIL = '2024-04-01 2024-05-01 30.00'

async function billedForApril(plan = {}) {
  const id = await club.join({ startsOn: '2024-04-01' }, plan)
  await club.bill('2024-04-01')
  return id
}

const update = (assignments: string) => t.rows(`UPDATE "Membership" SET ${assignments}`)

describe('cancelling', () => {
  test.each([
    ['a period', { startsOn: '2024-01-31' }, 0, '2024-04-30'],
    ['a trial', { startsOn: '2024-04-01' }, 14, '2024-04-15'],
    [
      'time paid elsewhere',
      { startsOn: '2024-01-01', nextBillingOn: '2024-09-01' },
      0,
      '2024-09-01',
    ],
    [
      'a period with an earlier end',
      { startsOn: '2024-01-01', endsOn: '2024-04-20' },
      0,
      '2024-04-20',
    ],
  ])('at the end of %s', async (_what, terms, trialDays, endsOn) => {
    const id = await club.join(terms, { trialDays })
    expect(await cancelAtPeriodEnd(club.at('2024-04-10'), id)).toBe(endsOn)
  })

  test('back over several periods credits each, and a second time credits nothing', async () => {
    const id = await billedForApril()
    await club.bill('2024-05-01')
    await cancelOn(club.at('2024-05-09'), id, '2024-04-21')
    await cancelOn(club.at('2024-05-09'), id, '2024-04-21')
    await club.bill('2024-12-01')
    expect((await club.books(id)).slice(2)).toEqual([
      '2024-04-21 2024-05-01 -10.00',
      '2024-05-01 2024-06-01 -30.00',
    ])
  })

  test('credits at the invoiced price, and never more than is left of the invoice', async () => {
    const id = await billedForApril()
    await t.rows('UPDATE "Plan" SET price = 60')
    await cancelOn(club.at('2024-04-21'), id)
    await t.db.transaction((db) =>
      creditInvoice(
        { ...club.at('2024-04-21'), db },
        { invoiceId: '1', amount: '15', reason: 'Goodwill' },
      ),
    )
    await cancelOn(club.at('2024-04-21'), id, '2024-04-01')
    expect(await club.column('SELECT total::int FROM "Invoice" ORDER BY id')).toEqual([
      30, -10, -15, -5,
    ])
  })
})

describe('pausing', () => {
  test('credits the paused days and never catches them up', async () => {
    const id = await billedForApril()
    await pause(club.at('2024-04-11'), id)
    expect((await club.bill('2024-06-20')).summary).toBe('Nothing was due.')
    await resume(club.at('2024-06-21'), id)
    await club.bill('2024-07-01')
    expect(await club.books(id)).toEqual([
      APRIL,
      '2024-04-11 2024-05-01 -20.00',
      '2024-06-21 2024-07-01 10.00',
      '2024-07-01 2024-08-01 30.00',
    ])
  })

  test('a planned pause can be called off', async () => {
    const id = await billedForApril()
    await pause(club.at('2024-04-11'), id, { pausedOn: '2024-05-10' })
    await expect(pause(club.at('2024-04-12'), id)).rejects.toThrow('already has a pause')
    await resume(club.at('2024-04-12'), id)
    await club.bill('2024-05-01')
    expect(await club.books(id)).toEqual([APRIL, '2024-05-01 2024-06-01 30.00'])
  })
})

describe('changing plan', () => {
  test('to another interval starts a new period', async () => {
    const id = await billedForApril()
    const planId = await club.plan({ interval: 'YEAR', price: 300 })
    await changePlan(club.at('2024-04-11'), id, { planId })
    expect((await club.books(id)).slice(1)).toEqual([
      '2024-04-11 2024-05-01 -20.00',
      '2024-04-11 2025-04-11 300.00',
    ])
  })

  test('on the first day of a period invoices it anew, from a free plan too', async () => {
    const id = await billedForApril({ price: 0 })
    await changePlan(club.at('2024-04-01'), id, { planId: await club.plan() })
    expect(await club.books(id)).toEqual(['2024-04-01 2024-05-01 0.00', APRIL])
  })

  test('may wait for the next period, but no longer', async () => {
    const id = await billedForApril()
    const planId = await club.plan({ price: 50 })
    await expect(
      changePlan(club.at('2024-04-11'), id, { planId, changesOn: '2024-05-02' }),
    ).rejects.toMatchObject({ fields: { changesOn: expect.stringContaining('1 May 2024') } })
    await changePlan(club.at('2024-04-11'), id, { planId, changesOn: '2024-05-01' })
    await club.bill('2024-05-01')
    expect(await club.books(id)).toEqual([APRIL, '2024-05-01 2024-06-01 50.00'])
  })

  test('that is still to come can be brought forward, but no further than today', async () => {
    const id = await billedForApril()
    const planId = await club.plan({ interval: 'YEAR', price: 300 })
    const changeOn = (changesOn: string) =>
      changePlan(club.at('2024-04-11'), id, { planId, changesOn })
    await changeOn('2024-05-01')
    await expect(changeOn('2024-04-10')).rejects.toMatchObject({
      fields: { changesOn: 'The earliest day is 11 April 2024.' },
    })
    await changeOn('2024-04-11')
    expect((await club.books(id)).slice(1)).toEqual([
      '2024-04-11 2024-05-01 -20.00',
      '2024-04-11 2025-04-11 300.00',
    ])
  })

  test('planned for the end of a pause does not keep the member from returning early', async () => {
    const id = await billedForApril()
    const planId = await club.plan({ price: 60 })
    await pause(club.at('2024-04-11'), id, { pausedOn: '2024-05-01' })
    await changePlan(club.at('2024-04-11'), id, { planId, changesOn: '2024-09-01' })
    await expect(resume(club.at('2024-06-21'), id)).rejects.toMatchObject({
      fields: { resumesOn: expect.stringContaining('Change plan') },
    })
    await changePlan(club.at('2024-06-21'), id, { planId, changesOn: '2024-06-21' })
    await resume(club.at('2024-06-21'), id)
    expect(await club.books(id)).toEqual([APRIL, '2024-06-21 2024-07-01 20.00'])
  })
})

describe('plain SQL', () => {
  test('a new price affects only periods not yet invoiced', async () => {
    const id = await billedForApril()
    await t.rows('UPDATE "Plan" SET price = 35')
    await club.bill('2024-05-01')
    expect(await club.books(id)).toEqual([APRIL, '2024-05-01 2024-06-01 35.00'])
    await expect(t.rows(`UPDATE "Plan" SET "interval" = 'WEEK'`)).rejects.toThrow('Make a new plan')
  })

  test('a membership that was never billed follows its new start and plan', async () => {
    const id = await club.join({ startsOn: '2024-06-01' })
    await update(`"startsOn" = '2024-03-22', "planId" = ${await club.plan({ trialDays: 10 })}`)
    await club.bill('2024-04-01')
    expect(await club.books(id)).toEqual([APRIL])
  })

  test.each([
    [`"startsOn" = '2024-03-01'`, 'Cancel on a date'],
    [`"billingDay" = 5`, 'Cancel on a date'],
    [`"endsOn" = '2024-04-30'`, 'Cancel on a date'],
    [`"planId" = 2`, 'Change plan'],
    [`"nextBillingOn" = '2024-04-15'`, 'have been invoiced'],
    [`"nextBillingOn" = NULL`, 'have been invoiced'],
    [`"pausedOn" = '2024-04-15'`, 'Pause'],
    [`"timeZone" = 'UTC+3'`, 'time zone'],
    [`"timeZone" = 'Mars/Olympus'`, 'time zone'],
  ])('%s is refused once it is billed', async (assignment, pointer) => {
    await billedForApril()
    await club.plan()
    await expect(update(assignment)).rejects.toThrow(pointer)
  })

  test('an end after the invoiced days may be set, moved and removed', async () => {
    const id = await billedForApril()
    await update(`"endsOn" = '2024-05-11'`)
    await club.bill('2024-05-20')
    await update(`"endsOn" = NULL`)
    await club.bill('2024-05-20')
    expect((await club.books(id)).slice(1)).toEqual([
      '2024-05-01 2024-05-11 9.68',
      '2024-05-11 2024-06-01 20.32',
    ])
  })
})
