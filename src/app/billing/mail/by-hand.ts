import { counted, defineModel, isAddress, queueMail, Refusal, sql } from '../../../index.js'
import type { Context, Money, RecordAction, RecordActionContext, Sql } from '../../../index.js'
import { isBeingCollected } from '../debits/open-collection.js'
import { isRemindedOn, nextReminderOn } from './queue-reminders.js'
import { reminderKey, remindersOf } from './reminder.js'

interface Open extends Money {
  number: string
  dueOn: string
  remindedOn: string | null
}

const READS = ['Invoice', 'User', 'Organisation', 'Debit']
const NOTHING_OPEN = 'Nothing is left to pay, so there is nothing to remind of.'
const COLLECTED = 'What is left to pay is being collected by direct debit, so no reminder goes out.'
const TO_REMIND_OF = sql`i.balance > 0 AND NOT ${isBeingCollected(sql`i.id`)}`

const sendAgain: RecordAction = {
  on: 'record',
  label: 'Send again',
  help: 'Mails it, with its PDF, to the member’s present address.',
  reads: READS,
  preview: async (context) => ({
    summary: `It will be mailed to ${await addressOf(context, context.record.user)}.`,
  }),
  async run(context) {
    const { db, id, record } = context
    const recipient = await addressOf(context, record.user)
    const key = `invoice:${id}`
    const earlier = await db.query<{ isWaiting: boolean }>(sql`
      SELECT status = 'waiting' AND recipient = ${recipient} AS "isWaiting" FROM duebook.outbox
      WHERE key = ${key} OR (key > ${`${key}:`} AND key < ${`${key};`})`)
    if (earlier.some(({ isWaiting }) => isWaiting)) {
      return `A mail to ${recipient} already waits in the outbox.`
    }
    await queueMail(
      context,
      sql`SELECT ${`${key}:${earlier.length + 1}`}::text AS key, 'invoice' AS kind, ${recipient}::text AS recipient,
        jsonb_build_object('invoiceId', id, 'subject',
          CASE WHEN total < 0 THEN 'Credit note ' ELSE 'Invoice ' END || number) AS payload
      FROM "Invoice" WHERE id = ${id}`,
    )
    return onItsWay(context, 1, recipient)
  },
}

export const mailByHand = [
  defineModel('Invoice', {
    list: ['nextReminderOn'],
    computed: {
      nextReminderOn: {
        type: 'date',
        label: 'Next reminder on',
        help: 'Empty if it is paid, the last reminder has gone, or the member has no e-mail address.',
        sql: nextReminderOn,
        where: isRemindedOn,
      },
    },
    actions: {
      remind: remind(({ id, record }) => ({ userId: record.user, which: sql`i.id = ${id}` })),
      sendAgain,
    },
  }),
  defineModel('User', {
    actions: { remind: remind(({ id }) => ({ userId: id, which: sql`i."userId" = ${id}` })) },
  }),
]

function remind(
  aim: (context: RecordActionContext) => { userId: unknown; which: Sql },
): RecordAction {
  return {
    on: 'record',
    label: 'Remind now',
    help: 'Mails a reminder for each unpaid invoice, at most once a day.',
    reads: READS,
    when: ({ balance, isBeingCollected }) => Number(balance) > 0 && !isBeingCollected,
    async preview(context) {
      const { userId, which } = aim(context)
      const open = await openInvoices(context, which)
      const recipient = await addressOf(context, userId)
      return {
        summary: `${counted(open.length, 'reminder')} will be mailed to ${recipient}.`,
        table: {
          columns: ['Invoice', 'Due on', 'Left to pay', 'Last reminded on'],
          rows: open.map(({ number, dueOn, remindedOn, ...money }) => [
            number,
            { date: dueOn },
            money,
            remindedOn && { date: remindedOn },
          ]),
        },
      }
    },
    async run(context) {
      const { userId, which } = aim(context)
      await openInvoices(context, which)
      const recipient = await addressOf(context, userId)
      // With the address in the key, a corrected one can be tried on the same day.
      const step = sql`concat_ws('-', 'on', ${context.today}, left(md5(${recipient}::text), 8))`
      const queued = await queueMail(
        context,
        sql`SELECT ${reminderKey(sql`i.id`, step)} AS key, 'reminder' AS kind, ${recipient}::text AS recipient,
          jsonb_build_object('invoiceId', i.id, 'byHand', ${step}, 'subject', 'Reminder: invoice ' || i.number) AS payload
        FROM "Invoice" i WHERE ${which} AND ${TO_REMIND_OF} ORDER BY i.id`,
      )
      if (queued === 0) return 'This member has already been reminded today.'
      return onItsWay(context, queued, recipient)
    },
  }
}

async function openInvoices({ db, timeZone }: Context, which: Sql): Promise<Open[]> {
  const open = await db.query<Open>(sql`
    SELECT i.number, i."dueOn", i.balance AS amount, i.currency,
      (SELECT (max(queued_at) AT TIME ZONE ${timeZone}::text)::date FROM ${remindersOf(sql`i.id`)} earlier) AS "remindedOn"
    FROM "Invoice" i WHERE ${which} AND ${TO_REMIND_OF} ORDER BY i."dueOn", i.id`)
  if (open.length > 0) return open
  const unpaid = await db.query(
    sql`SELECT FROM "Invoice" i WHERE ${which} AND i.balance > 0 LIMIT 1`,
  )
  throw new Refusal(unpaid.length > 0 ? COLLECTED : NOTHING_OPEN)
}

async function addressOf({ db }: Context, userId: unknown): Promise<string> {
  const [user] = await db.query<{ email: string | null }>(
    sql`SELECT trim(email) AS email FROM "User" WHERE id = ${String(userId)}::int`,
  )
  if (user?.email && isAddress(user.email)) return user.email
  throw new Refusal('This member has no valid email address.')
}

function onItsWay({ settings }: Context, count: number, recipient: string): string {
  return settings.smtpUrl
    ? `${counted(count, 'message')} will go to ${recipient} with the next mail run.`
    : `${counted(count, 'message')} to ${recipient} will wait in the outbox until a mail server is set.`
}
