import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { recordPayment, reversePayment } from '../../../src/app/billing/books/payments.js'
import { cancelAtPeriodEnd, cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { changePlan } from '../../../src/app/billing/changes/change-plan.js'
import { pause, resume } from '../../../src/app/billing/changes/pause.js'
import { Refusal } from '../../../src/index.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'
import { dayOf, DAYS, history, type History } from './history.js'

const t = useDatabase()
const club = clubOn(t)

// All the histories are lived side by side, so that each billing run serves many.
const seed = Number(process.env.SEED ?? 2024)
const histories = fc.sample(history, { seed, numRuns: 50 })
const uptime = fc.sample(fc.nat(7), { seed, numRuns: DAYS })
const LAST_RUN = `${dayOf(DAYS + 30)}T10:30:00Z`

/** What staff were told, kept apart from the code under test. */
interface Promised {
  endsOn?: string
  pauses: { from: string; until?: string }[]
  plans: { from: string; name: string }[]
}

type World = Awaited<ReturnType<typeof live>>
let daily: World, patchy: World, once: World

beforeAll(async () => {
  daily = await live(() => true)
  patchy = await live((day) => uptime[day] === 0)
  once = await live(() => false)
}, 180_000)

test('the histories hold many pauses, changes and credit notes', () => {
  expect(daily.promised.flatMap(({ pauses }) => pauses).length).toBeGreaterThan(15)
  expect(daily.promised.filter(({ plans }) => plans.length > 1).length).toBeGreaterThan(15)
  expect(daily.creditNotes).toBeGreaterThan(once.creditNotes)
})

test('the books balance', () => {
  for (const { faults } of [daily, patchy, once]) expect(faults).toEqual([])
})

test('each covered day is charged once, at its plan, and no other day is', () => {
  histories.forEach(({ starts, plan, paidElsewhere, timeZone = 'UTC' }, index) => {
    const { endsOn = '9999', pauses, plans } = daily.promised[index]!
    const periods = daily.periods.filter(({ membership }) => membership === index + 1)
    const today = new Date(LAST_RUN).toLocaleDateString('en-CA', { timeZone })
    for (let count = -40; dayOf(count) <= today; count += 1) {
      const day = dayOf(count)
      const isCovered =
        count >= starts + Math.max(plan.trialDays, paidElsewhere) &&
        day < endsOn &&
        !pauses.some(({ from, until = '9999' }) => from <= day && day < until)
      const charged = periods.filter(({ first, until }) => first <= day && day < until)
      expect(
        charged.map(({ name }) => name),
        `history ${index} on ${day}`,
      ).toEqual(isCovered ? [plans.findLast(({ from }) => from <= day)!.name] : [])
    }
    expect(periods.filter(({ first, until }) => first > today || until > endsOn)).toEqual([])
  })
})

test('billing daily, now and then, or once charges the same for each period', () => {
  for (const world of [patchy, once]) {
    expect(world.promised).toEqual(daily.promised)
    expect(world.periods).toEqual(daily.periods)
    expect(world.owed).toEqual(daily.owed)
  }
})

async function live(isUp: (day: number) => boolean) {
  await t.empty()
  const promised: Promised[] = []
  for (const lived of histories) promised.push(await enter(lived))
  for (let day = 0; day < DAYS; day += 1) {
    if (isUp(day)) expect((await club.bill(`${dayOf(day)}T09:00:00Z`)).problems).toEqual([])
    for (const [index, { events }] of histories.entries()) {
      for (const event of events.filter(({ on }) => on === day)) {
        await happen(index, event, promised[index]!).catch((error: unknown) => {
          if (!(error instanceof Refusal)) throw error
        })
      }
    }
  }
  expect((await club.bill(LAST_RUN)).problems).toEqual([])
  return {
    promised,
    periods: await t.rows<{ membership: number; name: string; first: string; until: string }>(
      NET_PERIODS,
    ),
    owed: await t.rows('SELECT "userId", amount FROM "MemberBalance" WHERE amount <> 0 ORDER BY 1'),
    creditNotes: (await t.rows('SELECT FROM "Invoice" WHERE total < 0')).length,
    faults: await club.faults(),
  }
}

async function enter({
  plan,
  currency,
  starts,
  length,
  paidElsewhere,
  billingDay,
  timeZone,
}: History) {
  const endsOn = length === undefined ? undefined : dayOf(starts + length)
  const nextBillingOn = paidElsewhere ? dayOf(starts + paidElsewhere) : undefined
  await club.join(
    { startsOn: dayOf(starts), endsOn, nextBillingOn, billingDay, timeZone },
    { ...plan, currency, name: 'First' },
  )
  return { endsOn, pauses: [], plans: [{ from: '', name: 'First' }] }
}

async function happen(
  index: number,
  { on, shift, what }: History['events'][number],
  promised: Promised,
) {
  const context = club.at(`${dayOf(on)}T10:30:00Z`)
  const { currency } = histories[index]!
  const id = String(index + 1)
  const day = dayOf(on + shift)
  if (what.kind === 'pause') {
    const resumesOn = what.length === undefined ? undefined : dayOf(on + shift + what.length)
    await pause(context, id, { pausedOn: day, resumesOn })
    promised.pauses.push({ from: day, until: resumesOn })
  } else if (what.kind === 'resume') {
    await resume(context, id, day)
    promised.pauses.at(-1)!.until = day
  } else if (what.kind === 'changePlan') {
    const name = `Change ${promised.plans.length}`
    await changePlan(context, id, {
      planId: await club.plan({ ...what.plan, currency, name }),
      changesOn: day,
    })
    promised.plans.push({ from: day, name })
  } else if (what.kind === 'pay') {
    const payment = await recordPayment(context, {
      userId: id,
      currency,
      amount: String(what.amount),
    })
    if (what.isReversed) await reversePayment(context, payment.id)
  } else if (what.kind === 'cancelOn') {
    promised.endsOn = await cancelOn(context, id, day)
  } else {
    promised.endsOn = await cancelAtPeriodEnd(context, id)
  }
}

const NET_PERIODS = `
  SELECT i."membershipId" AS membership, l.description AS name, i."periodStart" AS first,
    coalesce(i."creditedFrom", i."periodEnd") AS until,
    i.net + coalesce(c.net, 0) AS net, i.tax + coalesce(c.tax, 0) AS tax
  FROM "Invoice" i JOIN "InvoiceLine" l ON l."invoiceId" = i.id,
    LATERAL (SELECT sum(net) AS net, sum(tax) AS tax FROM "Invoice" WHERE "creditedInvoiceId" = i.id) c
  WHERE i.total >= 0 AND (i."creditedFrom" IS DISTINCT FROM i."periodStart" OR i.total + c.net + c.tax <> 0)
  ORDER BY 1, 3`
