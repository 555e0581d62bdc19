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
    return endOn(inside, terms, String(end?.day))
  })
}

/** `endsOn` is the first day that is not covered. Today, if absent. */
export function cancelOn(context: Context, id: string, endsOn?: string): Promise<string> {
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
    return endOn(inside, terms, day)
  })
}

async function endOn(context: Context, terms: Terms, day: string): Promise<string> {
  await giveBackFrom(context, terms, day)
  await setTerms(context, terms, sql`"endsOn" = ${day}`)
  return day
}
