import { Temporal } from 'temporal-polyfill'
import {
  counted,
  Refusal,
  sql,
  type Context,
  type Money,
  type ImportCheckContext,
  type ImportDeclaration,
  type ImportRowContext,
} from '../../../index.js'
import { formatDay } from '../books/days.js'
import { formatMoney } from '../books/money.js'
import { billedTwiceInWords } from '../models/membership-form.js'

export const moveIn: ImportDeclaration = {
  keys: [
    ['user', 'plan', 'startsOn'],
    ['user', 'plan'],
  ],
  aliases: {
    plan: ['membership', 'membership plan', 'membership type'],
    startsOn: ['start', 'start date', 'member since'],
  },
  columns: {
    paidUntil: {
      type: 'date',
      label: 'Paid until (the last day covered)',
      aliases: ['paid through', 'paid to', 'paid up to'],
      fills: 'nextBillingOn',
    },
  },
  isIndependent: true,
  prepare: takePaidUntil,
  warn: warnOfArrears,
  check: refuseSecondMembership,
}

/** "Paid until" is the last day covered, so billing begins on the day after it. */
async function takePaidUntil(context: ImportRowContext): Promise<void> {
  const { input, extras, before } = context
  if (typeof extras.paidUntil === 'string') {
    input.nextBillingOn = Temporal.PlainDate.from(extras.paidUntil).add({ days: 1 }).toString()
  }
  const next = input.nextBillingOn
  if (typeof next !== 'string') Reflect.deleteProperty(input, 'nextBillingOn')
  else if (before && next !== before.nextBillingOn) await keepBilled(context, next)
  else if (!before && !input.startsOn && extras.paidUntil) await startNow(context, next)
  if (before && !input.startsOn) Reflect.deleteProperty(input, 'startsOn')
}

/** Billing has moved on since the file was first imported, and the file must not move it back. */
async function keepBilled({ db, input, before }: ImportRowContext, next: string): Promise<void> {
  const [billed] = await db.query<{ since: string | null }>(sql`
    SELECT min("periodStart") AS since FROM "Invoice" WHERE "membershipId" = ${before?.id}`)
  if (!billed?.since) return
  if (next <= billed.since) return void Reflect.deleteProperty(input, 'nextBillingOn')
  throw Refusal.ofFields({
    nextBillingOn: `This membership has been invoiced from ${formatDay(billed.since)}. If those days were paid elsewhere, record the payment or issue a credit note.`,
  })
}

/** With no start the member is current, has no trial, and renews on the day after "Paid until". */
async function startNow(context: ImportRowContext, next: string): Promise<void> {
  const { db, today, input, extras, stored } = context
  const [start] = await db.query<{ day: string }>(
    sql`SELECT least(${today}, ${extras.paidUntil}::date) AS day`,
  )
  input.startsOn = start?.day
  Object.assign(stored, { firstPaidOn: start?.day, anchorOn: next })
}

async function warnOfArrears(
  context: Context & { ids: string[] },
): Promise<Record<string, string>> {
  const { db, now, timeZone, ids } = context
  const rows = await db.query<Money & { id: number; count: number; since: string }>(sql`
    SELECT m.id, count(*)::int, min(c."periodStart") AS since, sum(c.net + c.tax) AS amount, p.currency
    FROM "Membership" m JOIN "Plan" p ON p.id = m."planId"
    CROSS JOIN billing_charges(m, p, billing_today(${now}, coalesce(m."timeZone", ${timeZone})), m."endsOn") c
    WHERE m.id = ANY (${ids}::int[])
    GROUP BY m.id, p.currency HAVING count(*) > 1`)
  return Object.fromEntries(
    rows.map((due) => [
      due.id,
      `${counted(due.count, 'invoice')} for ${formatMoney(due)} will follow, for the time since ${formatDay(due.since)}. If that was paid elsewhere, say so in a column “Paid until”.`,
    ]),
  )
}

/** A mended start or plan no longer matches the membership that the same member was given before. */
async function refuseSecondMembership({ db, ids, isRelated }: ImportCheckContext): Promise<void> {
  const [other] = await db.query<{ plan: string; startsOn: string }>(sql`
    SELECT p.name AS plan, old."startsOn"
    FROM "Membership" new
    JOIN "Membership" old ON old."userId" = new."userId" AND old.id <> new.id
      AND daterange(old."startsOn", old."endsOn") && daterange(new."startsOn", new."endsOn")
    JOIN "Plan" p ON p.id = old."planId"
    WHERE new.id = ANY (${ids}::int[])
      AND (${isRelated} OR old."planId" = new."planId" OR old."changeableFrom" IS NOT NULL)
    LIMIT 1`)
  if (other) throw Refusal.ofFields({ plan: billedTwiceInWords(other) })
}
