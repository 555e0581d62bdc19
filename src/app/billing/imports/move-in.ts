import { Temporal } from 'temporal-polyfill'
import {
  counted,
  Refusal,
  sql,
  type Context,
  type Money,
  type ImportCheckContext,
  type ImportConclusion,
  type ImportDeclaration,
  type ImportEndContext,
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
    plan: [
      ...['membership', 'membership plan', 'membership type'],
      ...[
        'Tarif',
        'Beitrag',
        'Beitragsart',
        'Beitragsgruppe',
        'Beitragsklasse',
        'Mitgliedschaft',
        'Mitgliedsart',
      ],
      ...[
        'formule',
        'cotisation',
        'adhésion',
        "type d'adhésion",
        'type de cotisation',
        'abonnement',
        'forfait',
      ],
      ...['cuota', 'tarifa', 'tipo de cuota', 'tipo de socio', 'membresía', 'modalidad'],
    ],
    startsOn: [
      ...['start', 'start date', 'member since', 'Beginn', 'Startdatum'],
      ...['début', 'date de début', 'inicio', 'fecha de inicio'],
    ],
  },
  columns: {
    paidUntil: {
      type: 'date',
      label: 'Paid until (the last day covered)',
      aliases: [
        'paid through',
        'paid to',
        'paid up to',
        'bezahlt bis',
        "payé jusqu'au",
        'pagado hasta',
      ],
      fills: 'nextBillingOn',
    },
  },
  asks: {
    billFrom: {
      text: 'From when should Duebook bill?',
      help: 'A period that has begun by that day is billed for the days that are left. Days that the file marks as paid are never billed.',
      without: 'The past too: from each start date, or from the day after “Paid until”',
    },
  },
  isIndependent: true,
  prepare: setFirstBilledDay,
  conclude: foreseeInvoices,
  warn: warnOfArrears,
  check: refuseSecondMembership,
}

/** Billing begins on the day after "Paid until", and not before the day that staff have named. */
async function setFirstBilledDay(context: ImportRowContext): Promise<void> {
  const { input, extras, before, answers } = context
  if (typeof extras.paidUntil === 'string') {
    input.nextBillingOn = Temporal.PlainDate.from(extras.paidUntil).add({ days: 1 }).toString()
  }
  if (typeof input.nextBillingOn !== 'string') Reflect.deleteProperty(input, 'nextBillingOn')
  const next = input.nextBillingOn as string | undefined
  if (before) {
    if (!input.startsOn) Reflect.deleteProperty(input, 'startsOn')
    const isMoved = next !== undefined && next !== before.nextBillingOn
    if ((isMoved || answers.billFrom) && (await keepBilled(context, isMoved ? next : undefined)))
      return
  } else if (!input.startsOn) await findStart(context, extras.paidUntil ? next : undefined)
  const first = String(next ?? before?.nextBillingOn ?? '')
  if (answers.billFrom && first < answers.billFrom) input.nextBillingOn = answers.billFrom
}

/** Says whether there are invoices. A file must not move billing once it has begun. */
async function keepBilled(
  { db, input, before }: ImportRowContext,
  next?: string,
): Promise<boolean> {
  const [billed] = await db.query<{ since: string | null }>(sql`
    SELECT min("periodStart") AS since FROM "Invoice" WHERE "membershipId" = ${before?.id}`)
  if (!billed?.since) return false
  if (!next || next <= billed.since) return Reflect.deleteProperty(input, 'nextBillingOn')
  throw Refusal.ofFields({
    nextBillingOn: `This membership has been invoiced from ${formatDay(billed.since)}. If those days were paid elsewhere, record the payment or issue a credit note.`,
  })
}

/**
 * A membership with no start begins when its member joined. One that is paid for, or has no such
 * day, has no trial, and renews on its first unpaid day.
 */
async function findStart(context: ImportRowContext, unpaid?: string): Promise<void> {
  const { db, today, timeZone, input, stored, owner, answers } = context
  const joined =
    typeof owner?.createdAt === 'string'
      ? Temporal.Instant.from(owner.createdAt).toZonedDateTimeISO(timeZone).toPlainDate().toString()
      : undefined
  const anchorOn = unpaid ?? (joined ? undefined : answers.billFrom)
  if (!anchorOn) return void (joined && (input.startsOn = joined))
  const [start] = await db.query<{ day: string }>(
    sql`SELECT least(${today}, ${anchorOn}::date - 1, ${joined}::date) AS day`,
  )
  input.startsOn = start?.day
  Object.assign(stored, { firstPaidOn: start?.day, anchorOn })
}

async function foreseeInvoices(context: ImportEndContext): Promise<ImportConclusion> {
  const { db, now, today, timeZone, ids } = context
  const from = context.answers.billFrom || null
  const sums = await db.query<Money & { count: number }>(sql`
    SELECT count(*)::int, sum(c.net + c.tax) AS amount, p.currency
    FROM "Membership" m JOIN "Plan" p ON p.id = m."planId"
    CROSS JOIN billing_charges(m, p,
      greatest(billing_today(${now}, coalesce(m."timeZone", ${timeZone})), ${from}::date), m."endsOn") c
    WHERE m.id = ANY (${ids}::int[])
    GROUP BY p.currency ORDER BY p.currency`)
  const [start] = await db.query<{ isLater: boolean }>(
    sql`SELECT ${from}::date > ${today} AS "isLater"`,
  )
  const when = from && start?.isLater ? `on ${formatDay(from)}` : 'with the next billing run'
  const outlook = sums.map(
    (due) => `${counted(due.count, 'invoice')} for ${formatMoney(due)} in all will follow ${when}.`,
  )
  return { outlook: sums.length > 0 ? outlook : [`No invoice will follow ${when}.`] }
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
