import { counted, defineModel, queueMail, sql } from '../../../index.js'
import type { Context, JobContext, Report, Scope, Sql } from '../../../index.js'
import { isBeingCollected } from '../debits/open-collection.js'
import { standing } from '../models/invoice.js'
import { ANY_REMINDER, reminderKey, remindersOf } from './reminder.js'

interface Position {
  dueOn: string
  id: number
}

type Reminding = Scope<'id' | 'userId' | 'dueOn' | 'total' | 'credited' | 'balance' | 'writtenOff'>

const BATCH_SIZE = 5000
/** The due date of an invoice with something left to pay. It is indexed, with the id. */
const STANDING = sql`billing_standing(i.total, i.credited, i.balance, i."dueOn", i."writtenOff")`

export const reminderButton = defineModel('Invoice', {
  actions: { sendReminders: { job: 'reminders', reads: ['User', 'Organisation', 'Debit'] } },
})

export async function queueDueReminders(context: JobContext): Promise<string> {
  let queued = 0
  let after: Position | undefined = { dueOn: '-infinity', id: 0 }
  while (after && !context.signal.aborted) {
    const last = await endOfBatch(context, after)
    if (last) {
      const isInBatch = sql`(${STANDING}, i.id) > ${rowOf(after)} AND (${STANDING}, i.id) <= ${rowOf(last)}`
      const count = await queueReminders(context, isInBatch)
      if (count > 0) context.count('reminders', count)
      queued += count
    }
    after = last
  }
  return queued === 0 ? 'No reminder was due.' : `Queued ${counted(queued, 'reminder')}.`
}

async function endOfBatch({ db, today }: Context, after: Position): Promise<Position | undefined> {
  const [last] = await db.query<Position>(sql`
    SELECT * FROM (
      SELECT ${STANDING} AS "dueOn", id FROM "Invoice" i
      WHERE ${STANDING} < ${today} AND (${STANDING}, id) > ${rowOf(after)}
      ORDER BY 1, 2 LIMIT ${BATCH_SIZE}
    ) batch ORDER BY 1 DESC, 2 DESC LIMIT 1`)
  return last
}

function rowOf({ dueOn, id }: Position): Sql {
  return sql`(${dueOn}::date, ${id}::int)`
}

function queueReminders(context: Context, where: Sql): Promise<number> {
  return queueMail(
    context,
    sql`SELECT ${reminderKey(sql`id`, sql`days`)} AS key, 'reminder' AS kind, recipient,
      jsonb_build_object('invoiceId', id, 'days', days, 'subject', 'Reminder: invoice ' || number) AS payload
    FROM (${dueReminders(context, where)}) due`,
  )
}

/**
 * Each invoice's latest step, unless its member has been reminded since that step's day. Going by
 * the day, not by the step, keeps a change of the steps from repeating a reminder.
 */
function dueReminders({ today, timeZone }: Context, where: Sql): Sql {
  return sql`
    SELECT i.id, i.number, i.balance, i.currency, step.days, u.email AS recipient
    FROM "Invoice" i
    CROSS JOIN LATERAL (
      SELECT max(days) AS days FROM unnest((SELECT "reminderDays" FROM "Organisation")) days
      WHERE i."dueOn" + days <= (SELECT ${today})
    ) step
    JOIN "User" u ON u.id = i."userId" AND trim(u.email) <> ''
    WHERE ${where} AND ${STANDING} < ${today} AND step.days IS NOT NULL
      AND NOT ${isBeingCollected(sql`i.id`)}
      AND NOT ${isStepTaken(sql`i.id`, sql`i."dueOn"`, timeZone)}`
}

function isStepTaken(invoiceId: Sql, dueOn: Sql, timeZone: string): Sql {
  return sql`EXISTS (
    SELECT FROM ${remindersOf(invoiceId)} earlier
    WHERE earlier.days >= step.days
      OR (earlier.queued_at AT TIME ZONE ${timeZone}::text)::date >= ${dueOn} + step.days)`
}

/** The first day, from today on, on which the job would remind of the invoice. */
export function nextReminderOn(scope: Reminding): Sql {
  const { row, today, timeZone } = scope
  const steps = sql`unnest((SELECT "reminderDays" FROM "Organisation")) AS step (days)`
  const first = sql`(SELECT min(days) FROM ${steps})`
  // The last branch is the second's for an invoice without reminders, and is much quicker.
  return sql`CASE
    WHEN ${row.balance} <= 0 OR ${first} IS NULL OR ${isBeingCollected(row.id)}
      OR EXISTS (SELECT FROM "User" u WHERE u.id = ${row.userId} AND coalesce(trim(u.email), '') = '') THEN NULL
    WHEN ${ANY_REMINDER} AND EXISTS ${remindersOf(row.id)} THEN (
      SELECT min(greatest(${row.dueOn} + step.days, (SELECT ${today}))) FROM ${steps}
      WHERE step.days IS NOT NULL AND NOT ${isStepTaken(row.id, row.dueOn, timeZone)})
    ELSE greatest(${row.dueOn} + ${first}, (SELECT ${today}))
  END`
}

/** A day to come is one of the steps after the due date, so the index finds the invoices. */
export function isRemindedOn(scope: Reminding, text: string): Sql {
  const { today } = scope
  const day = sql`${text}::date`
  const dueOn = standing(scope)
  const steps = sql`unnest((SELECT "reminderDays" FROM "Organisation")) days WHERE ${day} >= ${today}`
  return sql`${nextReminderOn(scope)} = ${day} AND (
    ${dueOn} = ANY (ARRAY(SELECT ${day} - days FROM ${steps}))
    OR ${dueOn} <= (SELECT ${day} - min(days) FROM ${steps} AND ${day} = ${today}))`
}

export async function previewDueReminders(context: Context): Promise<Report> {
  const steps = await context.db.query<{
    days: number
    currency: string
    count: number
    amount: string
  }>(sql`
    SELECT days, currency, count(*)::int, sum(balance) AS amount
    FROM (${dueReminders(context, sql`TRUE`)}) due GROUP BY 1, 2 ORDER BY 1, 2`)
  const total = steps.reduce((sum, { count }) => sum + count, 0)
  if (total === 0) return { summary: 'No reminder is due.', counts: { reminders: 0 } }
  return {
    summary: `${counted(total, 'reminder')} will be queued.`,
    counts: { reminders: total },
    table: {
      columns: ['Step', 'Reminders', 'Left to pay'],
      hasRowHeadings: true,
      rows: steps.map(({ days, count, ...money }) => [
        `${counted(days, 'day')} after the due date`,
        count,
        money,
      ]),
    },
  }
}
