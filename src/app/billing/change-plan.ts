import { Refusal, sql, type Context } from '../../index.js'
import {
  amend,
  billBegunPeriods,
  giveBackFrom,
  nextInvoiceOn,
  setTerms,
  type Terms,
} from './amendment.js'
import { formatDay } from './days.js'

interface PlanChange {
  planId: string
  /** The first day on the new plan. Today, if absent. */
  changesOn?: string
}

/** Credits the old plan and charges the new from one day, which it returns. */
export function changePlan(context: Context, id: string, change: PlanChange): Promise<string> {
  return amend(context, id, async (inside, terms) => {
    const earliest = terms.changeableFrom ?? terms.startsOn
    const day = change.changesOn ?? (terms.today < earliest ? earliest : terms.today)
    checkDay(terms, day, earliest)
    const keepsRhythm = await hasSameRhythm(inside, terms, change.planId)
    await billOldPlan(inside, terms, day)
    await giveBackFrom(inside, terms, day)
    const anchor = keepsRhythm ? sql`"anchorOn"` : sql`greatest(${day}::date, "firstPaidOn")`
    await setTerms(
      inside,
      terms,
      sql`"planId" = ${change.planId}, "anchorOn" = ${anchor}, "changeableFrom" = ${day}`,
    )
    await billBegunPeriods(inside, terms)
    return day
  })
}

function checkDay({ endsOn }: Terms, day: string, earliest: string): void {
  if (day < earliest) {
    throw Refusal.ofFields({ changesOn: `The earliest day is ${formatDay(earliest)}.` })
  }
  if (endsOn && day >= endsOn) {
    throw Refusal.ofFields({ changesOn: `The membership ends on ${formatDay(endsOn)}.` })
  }
}

async function hasSameRhythm({ db }: Context, terms: Terms, planId: string): Promise<boolean> {
  if (planId === terms.planId) {
    throw Refusal.ofFields({ plan: 'The membership is already on this plan.' })
  }
  const [plans] = await db.query<{ same: boolean }>(sql`
    SELECT (a."interval", a."intervalCount") = (b."interval", b."intervalCount") AS same
    FROM "Plan" a, "Plan" b WHERE a.id = ${terms.planId} AND b.id = ${planId}`)
  if (!plans) throw Refusal.ofFields({ plan: 'This plan no longer exists.' })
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
