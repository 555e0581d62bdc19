import { Refusal, sql, type Context } from '../../../index.js'
import { formatDay, formatLastDay } from '../books/days.js'
import {
  amend,
  billBegunPeriods,
  giveBackFrom,
  nextInvoiceOn,
  setTerms,
  type Terms,
} from './amendment.js'

interface PlanChange {
  planId: string
  /** The first day on the new plan. Today, if absent. */
  changesOn?: string
}

/** Credits the old plan and charges the new from one day, which it returns. */
export function changePlan(context: Context, id: string, change: PlanChange): Promise<string> {
  return amend(context, id, async (inside, terms) => {
    const lastChange = terms.changeableFrom ?? terms.startsOn
    const day = change.changesOn ?? (terms.today < lastChange ? lastChange : terms.today)
    checkDay(terms, day, lastChange)
    const isBroughtForward = day < lastChange
    if (change.planId === terms.planId && !isBroughtForward) {
      throw Refusal.ofFields({ plan: 'The membership is already on this plan.' })
    }
    const keepsRhythm = await hasSameRhythm(inside, terms, change.planId)
    await billOldPlan(inside, terms, day)
    await giveBackFrom(inside, terms, day)
    const anew = sql`greatest(${day}::date, "firstPaidOn")`
    // The change that this one replaces may have moved the anchor to its own, later day.
    const kept = isBroughtForward
      ? sql`least("anchorOn", greatest(${anew}, "nextBillingOn"))`
      : sql`"anchorOn"`
    const anchor = keepsRhythm ? kept : anew
    await setTerms(
      inside,
      terms,
      sql`"planId" = ${change.planId}, "anchorOn" = ${anchor}, "changeableFrom" = ${day}`,
    )
    await billBegunPeriods(inside, terms)
    return day
  })
}

/** A change that is still to come may be replaced by one from today on. */
function checkDay({ today, startsOn, endsOn }: Terms, day: string, lastChange: string): void {
  const soonest = today < startsOn ? startsOn : today
  const earliest = soonest < lastChange ? soonest : lastChange
  if (day < earliest) {
    throw Refusal.ofFields({ changesOn: `The earliest day is ${formatDay(earliest)}.` })
  }
  if (endsOn && day >= endsOn) {
    throw Refusal.ofFields({ changesOn: `The membership ends on ${formatLastDay(endsOn)}.` })
  }
}

async function hasSameRhythm({ db }: Context, terms: Terms, planId: string): Promise<boolean> {
  const [plans] = await db.query<{ same: boolean; hasAmountOff: boolean }>(sql`
    SELECT (a."interval", a."intervalCount", a."renewalMonth", a."renewalDay")
        IS NOT DISTINCT FROM (b."interval", b."intervalCount", b."renewalMonth", b."renewalDay") AS same,
      a.currency <> b.currency
        AND EXISTS (SELECT FROM "Discount" WHERE "membershipId" = ${terms.id} AND amount > 0) AS "hasAmountOff"
    FROM "Plan" a, "Plan" b WHERE a.id = ${terms.planId} AND b.id = ${planId}`)
  if (!plans) throw Refusal.ofFields({ plan: 'This plan no longer exists.' })
  if (plans.hasAmountOff) {
    throw Refusal.ofFields({
      plan: 'This plan has another currency. First delete the discounts that are an amount.',
    })
  }
  return plans.same
}

/** A membership keeps only its latest plan, so the old one must be invoiced to its last day. */
async function billOldPlan(context: Context, terms: Terms, until: string): Promise<void> {
  await billBegunPeriods(context, terms, until)
  const next = await nextInvoiceOn(context, terms.id)
  if (next && next < until) {
    throw Refusal.ofFields({
      changesOn: `The latest day is ${formatDay(next)}, when the next period begins.`,
    })
  }
}
