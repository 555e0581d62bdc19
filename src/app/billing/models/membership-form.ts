import { counted, Refusal, sql, type SaveContext } from '../../../index.js'
import { formatDay } from '../books/days.js'
import { formatMoney } from '../books/money.js'

const TERMS = ['planId', 'startsOn', 'endsOn', 'billingDay', 'timeZone', 'nextBillingOn']

interface BackBilling {
  count: number
  since: string
  amount: string
  currency: string
}

export async function warnOfBilling(context: SaveContext): Promise<string[]> {
  return [...(await warnOfOverlap(context)), ...(await warnOfBackBilling(context))]
}

/** Two memberships at once are allowed, but are more often a repeat or a change of plan. */
async function warnOfOverlap({ db, before, changes }: SaveContext): Promise<string[]> {
  const userId = changes.user ?? changes.userId
  if (userId === undefined && !('startsOn' in changes) && !('endsOn' in changes)) return []
  const { startsOn, endsOn } = { ...before, ...changes }
  const [other] = await db.query<{ plan: string; startsOn: string }>(sql`
    SELECT p.name AS plan, m."startsOn" FROM "Membership" m JOIN "Plan" p ON p.id = m."planId"
    WHERE m."userId" = ${userId ?? before?.userId} AND m.id IS DISTINCT FROM ${before?.id}
      AND ${startsOn}::date IS NOT NULL
      AND greatest(m."startsOn", ${startsOn}) < least(m."endsOn", ${endsOn}, 'infinity')
    ORDER BY m."startsOn" LIMIT 1`)
  return other ? [billedTwiceInWords(other)] : []
}

export function billedTwiceInWords(other: { plan: string; startsOn: string }): string {
  return `This member is already on “${other.plan}” from ${formatDay(other.startsOn)}, and would be billed for both. Change or end that membership.`
}

async function warnOfBackBilling(context: SaveContext): Promise<string[]> {
  const { db, now, timeZone, before, changes } = context
  const edited: Record<string, unknown> = { planId: changes.plan }
  for (const name of TERMS) if (name in changes) edited[name] = changes[name]
  if (Object.values(edited).every((value) => value === undefined)) return []
  const [due] = await db.query<BackBilling>(sql`
    SELECT count(*)::int, min(c."periodStart") AS since, sum(c.net + c.tax) AS amount, p.currency
    FROM (SELECT (SELECT was FROM "Membership" was WHERE id = ${before?.id})) stored (was)
    CROSS JOIN billing_derive(jsonb_populate_record(was, ${JSON.stringify(edited)}), was) m
    JOIN "Plan" p ON p.id = m."planId" AND m."startsOn" >= '1900-01-01' AND coalesce(m."billingDay", 1) BETWEEN 1 AND 31
    CROSS JOIN billing_charges(m, p, billing_today(${now}, coalesce(m."timeZone", ${timeZone})), m."endsOn") c
    GROUP BY p.currency HAVING count(*) > 1`)
  if (!due) return []
  const advice = ' If the member has already paid elsewhere, fill in "Billed until".'
  return [
    `${counted(due.count, 'invoice')} for ${formatMoney(due)} in all will follow, one for each period since ${formatDay(due.since)}.${before ? '' : advice}`,
  ]
}

/** What plain SQL may do, but staff would do only by mistake. The database guards the rest. */
export async function checkMembership({ db, before, changes }: SaveContext): Promise<void> {
  const planId = changes.plan ?? changes.planId ?? before?.planId
  const [found] = await db.query<{
    countsDays: boolean | null
    hasSeason: boolean | null
    isBilled: boolean
  }>(sql`
    SELECT (SELECT "interval" IN ('DAY', 'WEEK') FROM "Plan" WHERE id = ${planId}) AS "countsDays",
      (SELECT "renewalDay" IS NOT NULL FROM "Plan" WHERE id = ${planId}) AS "hasSeason",
      EXISTS (SELECT FROM "Invoice" WHERE "membershipId" = ${before?.id}) AS "isBilled"`)
  if (found?.countsDays && typeof changes.billingDay === 'number') {
    throw Refusal.ofFields({ billingDay: 'Only monthly and yearly plans have a billing day.' })
  }
  if (found?.hasSeason && typeof changes.billingDay === 'number') {
    throw Refusal.ofFields({ billingDay: 'Everyone on this plan renews on the plan’s own dates.' })
  }
  if (found?.isBilled && 'nextBillingOn' in changes) {
    throw Refusal.ofFields({
      nextBillingOn:
        'This membership has been invoiced. Use "Pause" to skip days, or "Cancel on a date" to credit them.',
    })
  }
}
