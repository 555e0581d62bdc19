import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { recordPayment, reversePayment } from '../../../src/app/billing/books/payments.js'
import { cancelAtPeriodEnd, cancelOn } from '../../../src/app/billing/changes/cancel.js'
import { changePlan } from '../../../src/app/billing/changes/change-plan.js'
import { pause, resume } from '../../../src/app/billing/changes/pause.js'
import { forecast } from '../../../src/app/billing/index.js'
import { Refusal } from '../../../src/index.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'
import { dayOf, DAYS, extras, history, type Extras, type History } from './history.js'

const t = useDatabase()
const club = clubOn(t)

// All the histories are lived side by side, so that each billing run serves many.
const seed = Number(process.env.SEED ?? 2024)
const PLAIN = 50
const histories = fc.sample(history, { seed, numRuns: PLAIN + 50 })
const added: (Extras | undefined)[] = [
  ...Array.from({ length: PLAIN }, () => undefined),
  ...fc.sample(extras, { seed, numRuns: histories.length - PLAIN }),
]
const uptime = fc.sample(fc.nat(7), { seed, numRuns: DAYS })
const LAST_RUN = `${dayOf(DAYS + 30)}T10:30:00Z`

/** What staff were told, kept apart from the code under test. */
interface Promised {
  endsOn?: string
  keepsFee?: boolean
  pauses: { from: string; until?: string }[]
  plans: { from: string; name: string }[]
}

interface Period {
  membership: number
  name: string
  first: string
  until: string
  net: string
  tax: string
  discounts: number
  fee: string | null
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
  histories.forEach(({ starts, paidElsewhere, timeZone = 'UTC' }, index) => {
    const { endsOn = '9999', keepsFee, pauses, plans } = daily.promised[index]!
    const periods = daily.periods.filter(({ membership }) => membership === index + 1)
    const today = new Date(LAST_RUN).toLocaleDateString('en-CA', { timeZone })
    for (let count = -40; dayOf(count) <= today; count += 1) {
      const day = dayOf(count)
      if (keepsFee && day >= endsOn) break
      const isCovered =
        count >= Math.max(firstPaid(index), starts + paidElsewhere) &&
        day < endsOn &&
        !pauses.some(({ from, until = '9999' }) => from <= day && day < until)
      const charged = periods.filter(({ first, until }) => first <= day && day < until)
      expect(
        charged.map(({ name }) => name),
        `history ${index} on ${day}`,
      ).toEqual(isCovered ? [plans.findLast(({ from }) => from <= day)!.name] : [])
    }
    const isLate = ({ first, until }) => (keepsFee ? first >= endsOn : until > endsOn)
    expect(periods.filter((period) => period.first > today || isLate(period))).toEqual([])
  })
})

test('billing daily, now and then, or once charges the same for each period', () => {
  for (const world of [patchy, once]) {
    expect(world.promised).toEqual(daily.promised)
    expect(world.periods).toEqual(daily.periods)
    expect(world.owed).toEqual(daily.owed)
  }
})

test('a credit gives back only what was charged, and no total is below zero', () => {
  for (const { periods } of [daily, patchy, once]) {
    expect(periods.filter(({ net, tax }) => Number(net) < 0 || Number(tax) < 0)).toEqual([])
  }
  expect(daily.periods.filter(({ discounts }) => discounts > 0).length).toBeGreaterThan(30)
})

test('only a first invoice has the joining fee, if its plan asks for one', () => {
  histories.forEach(({ starts, paidElsewhere }, index) => {
    const [first, ...later] = daily.periods.filter(({ membership }) => membership === index + 1)
    expect(later.filter(({ fee }) => fee !== null)).toEqual([])
    if (!first || starts + paidElsewhere > firstPaid(index)) return
    const turn = daily.promised[index]!.plans.findIndex(({ name }) => name === first.name)
    expect(Number(first.fee), `history ${index}`).toBe(
      Number(termsOf(index, turn)?.joiningFee ?? 0),
    )
  })
  expect(daily.periods.filter(({ fee }) => fee !== null).length).toBeGreaterThan(3)
})

test('the forecast tells what a run then issues', () => {
  for (const { foretold, issued } of [daily, patchy, once]) expect(foretold).toEqual(issued)
})

const termsOf = (index: number, turn: number) => added[index]?.terms[turn % 3]

/** After the trial, or on the first renewal date from then if the short period is free. */
function firstPaid(index: number) {
  const { starts, plan } = histories[index]!
  const season = termsOf(index, 0)?.season
  let count = starts + plan.trialDays
  if (season?.firstPeriod !== 'FREE') return count
  const months = season.rhythm[0] === 'YEAR' ? 12 : season.rhythm[1]
  for (; ; count += 1) {
    const [year, month, day] = dayOf(count).split('-').map(Number) as [number, number, number]
    const last = new Date(Date.UTC(year, month, 0)).getUTCDate()
    const renews = (month - season.renewalMonth) % months === 0
    if (renews && day === Math.min(season.renewalDay, last)) return count
  }
}

async function makePlan(index: number, turn: number, fields: object) {
  const { season, prices = [], ...terms } = termsOf(index, turn) ?? {}
  const { rhythm, ...renewal } = season ?? {}
  const planId = await club.plan({
    ...fields,
    ...terms,
    ...renewal,
    ...(rhythm && { interval: rhythm[0], intervalCount: rhythm[1] }),
    currency: histories[index]!.currency,
  })
  for (const { on, price } of prices) {
    await club.insert('PlanPrice', { planId, startsOn: dayOf(on), price })
  }
  return planId
}

function unlessRefused(error: unknown) {
  if (!(error instanceof Refusal)) throw error
}

async function live(isUp: (day: number) => boolean) {
  await t.empty()
  const promised: Promised[] = []
  for (const [index, lived] of histories.entries()) promised.push(await enter(lived, index))
  for (let day = 0; day < DAYS; day += 1) {
    if (isUp(day)) expect((await club.bill(`${dayOf(day)}T09:00:00Z`)).problems).toEqual([])
    for (const [index, { events }] of histories.entries()) {
      for (const event of events.filter(({ on }) => on === day)) {
        await happen(index, event, promised[index]!).catch(unlessRefused)
      }
      const leaving = added[index]?.leavesKeepingFee
      if (leaving?.on !== day) continue
      const context = club.at(`${dayOf(day)}T11:00:00Z`)
      await cancelOn(context, String(index + 1), dayOf(day + leaving.shift), {
        keepsFee: true,
      }).then(
        (endsOn) => Object.assign(promised[index]!, { endsOn, keepsFee: true }),
        unlessRefused,
      )
    }
  }
  const coming = JSON.stringify(await forecast(club.at(LAST_RUN), 0))
  const [last] = await club.column('SELECT coalesce(max(id), 0) FROM "Invoice"')
  expect((await club.bill(LAST_RUN)).problems).toEqual([])
  return {
    promised,
    foretold: await t.rows(
      `SELECT currency, sum(count)::int AS count, trim_scale(sum(total)) AS total
      FROM jsonb_to_recordset($1) c (currency text, count int, total numeric) GROUP BY 1 ORDER BY 1`,
      [coming],
    ),
    issued: await t.rows(
      `SELECT currency, count(*)::int, trim_scale(sum(total)) AS total
      FROM "Invoice" WHERE id > $1 GROUP BY 1 ORDER BY 1`,
      [last],
    ),
    periods: await t.rows<Period>(NET_PERIODS),
    owed: await t.rows(
      'SELECT "userId", currency, amount FROM "MemberBalance" WHERE amount <> 0 ORDER BY 1, 2',
    ),
    creditNotes: (await t.rows('SELECT FROM "Invoice" WHERE total < 0')).length,
    faults: await club.faults(),
  }
}

async function enter(
  { plan, starts, length, paidElsewhere, billingDay, timeZone }: History,
  index: number,
) {
  const endsOn = length === undefined ? undefined : dayOf(starts + length)
  const nextBillingOn = paidElsewhere ? dayOf(starts + paidElsewhere) : undefined
  const membershipId = await club.join({
    userId: await club.member({ payerId: added[index]?.hasPayer ? 1 + (index % 5) : null }),
    planId: await makePlan(index, 0, { ...plan, name: 'First' }),
    ...{ startsOn: dayOf(starts), endsOn, nextBillingOn, billingDay, timeZone },
  })
  for (const { off, periods, from } of added[index]?.discounts ?? []) {
    const startsOn = from === undefined ? undefined : dayOf(from)
    await club.insert('Discount', { membershipId, name: 'Reduced', ...off, periods, startsOn })
  }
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
      planId: await makePlan(index, promised.plans.length, { ...what.plan, name }),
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
    promised.keepsFee = false
  } else {
    promised.endsOn = await cancelAtPeriodEnd(context, id)
  }
}

const NET_PERIODS = `
  SELECT i."membershipId" AS membership, split_part(l.description, ' – ', 1) AS name, i."periodStart" AS first,
    coalesce(i."creditedFrom", i."periodEnd") AS until,
    i.net + coalesce(c.net, 0) AS net, i.tax + coalesce(c.tax, 0) AS tax,
    (SELECT count(*)::int FROM "InvoiceLine" WHERE "invoiceId" = i.id AND kind = 'DISCOUNT') AS discounts,
    (SELECT price FROM "InvoiceLine" WHERE "invoiceId" = i.id AND kind = 'JOINING_FEE') AS fee
  FROM "Invoice" i JOIN "InvoiceLine" l ON l."invoiceId" = i.id AND l.kind IS NULL,
    LATERAL (SELECT sum(net) AS net, sum(tax) AS tax FROM "Invoice" WHERE "creditedInvoiceId" = i.id) c
  WHERE i.total >= 0 AND (i."creditedFrom" IS DISTINCT FROM i."periodStart" OR i.total + c.net + c.tax <> 0)
  ORDER BY 1, 3`
