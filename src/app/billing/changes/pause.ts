import { Refusal, sql, type Context } from '../../../index.js'
import { formatDay, formatLastDay } from '../books/days.js'
import { amend, billBegunPeriods, giveBackFrom, setTerms, type Terms } from './amendment.js'

interface Pause {
  /** The first day of the pause. Today, if absent. */
  pausedOn?: string
  /** The first day after it. Without one, the pause lasts until `resume`. */
  resumesOn?: string
}

/** Returns the first day of the pause. */
export function pause(context: Context, id: string, given: Pause = {}): Promise<string> {
  return amend(context, id, async (inside, terms) => {
    const { pausedOn = terms.today, resumesOn } = given
    checkPause(terms, pausedOn)
    if (resumesOn !== undefined) {
      if (resumesOn <= pausedOn) {
        throw Refusal.ofFields({ resumesOn: 'A pause must end after it begins.' })
      }
      checkResumption(terms, resumesOn)
    }
    if (terms.pausedOn) await putEarlierPauseBehind(inside, terms, pausedOn)
    await giveBackFrom(inside, terms, pausedOn)
    await setTerms(inside, terms, sql`"pausedOn" = ${pausedOn}, "resumesOn" = ${resumesOn}`)
    return pausedOn
  })
}

function checkPause(terms: Terms, day: string): void {
  if (hasOpenPause(terms)) {
    throw new Refusal('This membership already has a pause that is not over. Use "Resume".')
  }
  const earliest = terms.resumesOn ?? terms.startsOn
  if (day < earliest) {
    throw Refusal.ofFields({ pausedOn: `The earliest day is ${formatDay(earliest)}.` })
  }
  if (terms.endsOn && day >= terms.endsOn) {
    throw Refusal.ofFields({ pausedOn: `The membership ends on ${formatLastDay(terms.endsOn)}.` })
  }
}

function hasOpenPause({ pausedOn, resumesOn, today }: Terms): boolean {
  return pausedOn !== null && (resumesOn === null || resumesOn > today)
}

function checkResumption({ changeableFrom, today }: Terms, day: string, pausedOn = ''): void {
  const earliest = changeableFrom && changeableFrom > pausedOn ? changeableFrom : pausedOn
  if (day >= earliest) return
  const awaitsNewPlan = day >= today && day >= pausedOn
  throw Refusal.ofFields({
    resumesOn: awaitsNewPlan
      ? `The plan changes on ${formatDay(earliest)}. To resume before then, first use "Change plan" with the earlier day.`
      : `The earliest day is ${formatDay(earliest)}.`,
  })
}

/** A membership keeps only its latest pause, so billing must first get past the one before. */
async function putEarlierPauseBehind(context: Context, terms: Terms, until: string): Promise<void> {
  await billBegunPeriods(context, terms, until)
  await setTerms(
    context,
    terms,
    sql`"nextBillingOn" = greatest("nextBillingOn", "resumesOn"),
      "changeableFrom" = greatest("changeableFrom", "resumesOn"),
      "joiningFeeOn" = nullif(billing_first_day(m), "firstPaidOn")`,
  )
}

/** Returns the first day after the pause, or nothing if that leaves no pause at all. */
export function resume(
  context: Context,
  id: string,
  resumesOn?: string,
): Promise<string | undefined> {
  return amend(context, id, async (inside, terms) => {
    const { pausedOn, today } = terms
    if (!pausedOn || !hasOpenPause(terms)) throw new Refusal('This membership is not paused.')
    const day = resumesOn ?? (today < pausedOn ? pausedOn : today)
    checkResumption(terms, day, pausedOn)
    // First under the old terms, so that a period is split alike whenever billing last ran.
    await billBegunPeriods(inside, terms)
    const isCalledOff = day === pausedOn
    const days = isCalledOff
      ? sql`"pausedOn" = NULL, "resumesOn" = NULL`
      : sql`"resumesOn" = ${day}`
    await setTerms(inside, terms, days)
    await billBegunPeriods(inside, terms)
    return isCalledOff ? undefined : day
  })
}
