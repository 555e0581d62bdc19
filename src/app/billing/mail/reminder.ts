import { defineMail, sql, type Context, type Message, type Sql } from '../../../index.js'
import { t, speaking } from '../../speech/speech.js'
import { formatDay } from '../books/days.js'
import { formatMoney } from '../books/money.js'
import { withPayLink } from '../cards/mail.js'
import { askToPay, readDocument, type InvoiceDocument } from '../pdf/document.js'
import { letter, type AboutInvoice } from './letter.js'
import { ownText } from './own-texts.js'

interface AboutReminder extends AboutInvoice {
  /** The step: so many days after the due date. */
  days?: number
  /** In place of the step, for a reminder that staff sent: the end of its key. */
  byHand?: string
}

export const reminderMail = defineMail({
  kind: 'reminder',
  model: 'Invoice',
  async render(context, reminder: AboutReminder) {
    const document = await readDocument(context, reminder.invoiceId)
    if (!document.balance || document.debit?.isInFile) return undefined
    if (await isOvertaken(context, reminder)) return undefined
    const linked = await withPayLink(context, document, reminder.invoiceId)
    return speaking(document.locale, () => reminderLetter(linked))
  },
})

export function reminderLetter(document: InvoiceDocument): Message {
  const { number, balance, currency, dueOn, today, reminderText } = document
  const amount = formatMoney({ amount: balance ?? '0', currency })
  const parts = { number, day: formatDay(dueOn), amount }
  const subject = t('Reminder: invoice {number}', parts)
  const lastWord = t('If you have paid in the last few days, please ignore this message.')
  // The organisation's own text speaks of an invoice that is overdue.
  if (dueOn >= today) return letter(document, subject, [askToPay(document), lastWord])
  const overdue = t(
    'Invoice {number} was due on {day}, and {amount} is still to pay. A copy is attached.',
    parts,
  )
  return letter(document, subject, [overdue, lastWord], ownText(reminderText, document))
}

/** While mail cannot go out, several reminders may be queued. Only the latest is sent. */
async function isOvertaken(
  { db }: Context,
  { invoiceId, days, byHand }: AboutReminder,
): Promise<boolean> {
  const key = reminderKey(sql`${invoiceId}::int`, sql`${String(byHand ?? days)}::text`)
  const later = await db.query(sql`
    SELECT FROM ${remindersOf(sql`${invoiceId}::int`)} reminder
    WHERE days > ${days ?? null} OR id > (SELECT id FROM duebook.outbox WHERE key = ${key})`)
  return later.length > 0
}

export function reminderKey(invoiceId: Sql, days: Sql): Sql {
  return sql`'reminder:' || ${invoiceId} || ':' || ${days}`
}

/** Asked once, it can spare a search for each invoice. */
export const ANY_REMINDER = sql`((SELECT min(key) FROM duebook.outbox WHERE key > 'reminder:') < 'reminder:~') IS TRUE`

/** An invoice's reminders, which the outbox keeps for ever. One that staff sent has no `days`. */
export function remindersOf(invoiceId: Sql): Sql {
  // Digits and letters sort between nothing and a tilde.
  return sql`(
    SELECT id, substring(key FROM ':([0-9]+)$')::numeric AS days, queued_at FROM duebook.outbox
    WHERE key > ${reminderKey(invoiceId, sql`''`)} AND key < ${reminderKey(invoiceId, sql`'~'`)}
    OFFSET 0)`
}
