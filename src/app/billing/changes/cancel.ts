import { Refusal, sql, type Context } from '../../../index.js'
import { formatDay, formatLastDay } from '../books/days.js'
import { amend, giveBackFrom, setTerms, type Terms } from './amendment.js'

/** Ends the membership with the period, trial or time paid elsewhere that today is in. */
export function cancelAtPeriodEnd(context: Context, id: string): Promise<string> {
  return amend(context, id, async (inside, terms) => {
    const today = sql`${terms.today}::date`
    const [end] = await inside.db.query<{ day: string }>(sql`
      SELECT least(m."endsOn", greatest(m."nextBillingOn", CASE
        WHEN ${today} < m."anchorOn" THEN m."anchorOn"
        ELSE (SELECT ends FROM billing_periods(m, p, ${today}, ${today}))
      END)) AS day
      FROM "Membership" m JOIN "Plan" p ON p.id = m."planId" WHERE m.id = ${id}`)
    const day = String(end?.day)
    return day === terms.endsOn ? day : endOn(inside, terms, day)
  })
}

/** `endsOn` is the first day that is not covered. Today, if absent. */
export function cancelOn(
  context: Context,
  id: string,
  endsOn?: string,
  { keepsFee = false } = {},
): Promise<string> {
  return amend(context, id, (inside, terms) => {
    const day = endsOn ?? (terms.today < terms.startsOn ? terms.startsOn : terms.today)
    if (day < terms.startsOn) {
      throw Refusal.ofFields({ endsOn: `The membership starts on ${formatDay(terms.startsOn)}.` })
    }
    if (terms.endsOn && day > terms.endsOn) {
      throw Refusal.ofFields({
        endsOn: `The membership already ends on ${formatLastDay(terms.endsOn)}. Edit it to extend it.`,
      })
    }
    return keepsFee ? endKeepingFee(inside, terms, day) : endOn(inside, terms, day)
  })
}

async function endOn(context: Context, terms: Terms, day: string): Promise<string> {
  await giveBackFrom(context, terms, day)
  await setTerms(context, terms, sql`"endsOn" = ${day}, "chargedUntil" = NULL`)
  return day
}

/** The period of the last day costs what it would have, billed or not. Later ones are given back. */
async function endKeepingFee(context: Context, terms: Terms, day: string): Promise<string> {
  const [later] = await context.db.query<{ day: string | null }>(sql`
    SELECT min("periodStart") AS day FROM "Invoice"
    WHERE "membershipId" = ${terms.id} AND "periodStart" >= ${day} AND total >= 0
      AND "creditedFrom" IS DISTINCT FROM "periodStart"`)
  if (later?.day) await giveBackFrom(context, terms, later.day)
  const last = sql`(${day}::date - 1)`
  await setTerms(
    context,
    terms,
    sql`"endsOn" = ${day}, "chargedUntil" = least(greatest("endsOn", "chargedUntil"), (
      SELECT ends FROM "Plan" p, billing_periods(m, p, ${last}, ${last}) WHERE p.id = m."planId"))`,
  )
  return day
}
