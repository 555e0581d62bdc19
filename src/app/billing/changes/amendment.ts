import { Refusal, sql, type Context, type Sql } from '../../../index.js'
import { localToday, nextInvoiceDay } from '../books/calendar.js'
import { creditDaysFrom } from '../books/credit.js'
import { issueInvoices } from '../books/issue.js'

/** A membership's days, as they stood when it was locked. */
export interface Terms {
  id: string
  planId: string
  /** In the membership's zone. */
  today: string
  startsOn: string
  endsOn: string | null
  pausedOn: string | null
  resumesOn: string | null
  changeableFrom: string | null
}

/** Locks a membership, and lets `change` rewrite what the database otherwise guards. */
export function amend<Result>(
  context: Context,
  id: string,
  change: (context: Context, terms: Terms) => Promise<Result>,
): Promise<Result> {
  return context.db.transaction(async (db) => {
    const [terms] = await db.query<Terms>(sql`
      SELECT id::text, "planId"::text, ${localToday(context)} AS today, "startsOn", "endsOn",
        "pausedOn", "resumesOn", "changeableFrom"
      FROM "Membership" m WHERE id = ${id} FOR NO KEY UPDATE`)
    if (!terms) throw new Refusal('This membership no longer exists.', { kind: 'missing' })
    await db.execute(sql`SET LOCAL duebook.amending = 'on'`)
    const result = await change({ ...context, db }, terms)
    await db.execute(sql`SET LOCAL duebook.amending = 'off'`)
    return result
  })
}

/** Invoices the periods that have begun, leaving out the days from `until`. */
export function billBegunPeriods(context: Context, terms: Terms, until?: string): Promise<number> {
  const through = sql`${terms.today}::date`
  return issueInvoices(context, { where: sql`m.id = ${terms.id}`, through, until })
}

/** Credits the invoiced days from `day` on, which makes them days that are not yet billed. */
export async function giveBackFrom(context: Context, terms: Terms, day: string): Promise<void> {
  const first = await creditDaysFrom(context, terms.id, day)
  if (first) await setTerms(context, terms, sql`"nextBillingOn" = ${first}`)
}

export async function setTerms({ db }: Context, { id }: Terms, assignments: Sql): Promise<void> {
  await db.execute(sql`UPDATE "Membership" m SET ${assignments} WHERE id = ${id}`)
}

export async function nextInvoiceOn({ db }: Context, id: string): Promise<string | null> {
  const [next] = await db.query<{ day: string | null }>(
    sql`SELECT ${nextInvoiceDay} AS day FROM "Membership" m WHERE id = ${id}`,
  )
  return next?.day ?? null
}
