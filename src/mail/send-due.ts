import type { Context } from '../context.js'
import { sql } from '../database/sql.js'
import type { JobContext } from '../schema/define-job.js'
import type { Report } from '../schema/report.js'
import { counted } from '../schema/words.js'
import { attemptNext, isDue, isUrgent } from './attempt.js'
import { removeOldMail } from './remove-old.js'

const NO_SERVER = 'No mail server is set (SMTP_URL), so mail waits in the outbox.'
const NOTHING_DUE = 'No mail was due.'

export async function sendDueMail(context: JobContext): Promise<string> {
  await removeOldMail(context)
  if (!context.settings.smtpUrl) return NO_SERVER
  const due = await countDue(context)
  if (due === 0) return NOTHING_DUE
  // Loaded here, because most processes never send anything.
  const smtp = (await import('./smtp.js')).openSmtp(context.settings)
  const tally = { sent: 0, unneeded: 0, deferred: 0, failed: 0 }
  try {
    for (let done = 1; !context.signal.aborted; done += 1) {
      const attempt = await attemptNext(context, smtp)
      if (!attempt) break
      const { outcome, recipient, reason = '' } = attempt
      if (outcome === 'halted') {
        context.problem(reason)
        break
      }
      if (outcome === 'failed') context.problem(`The message to ${recipient} failed. ${reason}`)
      tally[outcome] += 1
      context.count(outcome, 1)
      context.progress(done, Math.max(done, due))
    }
  } finally {
    smtp.close()
  }
  return [
    tally.sent > 0 ? `Sent ${counted(tally.sent, 'message')}.` : 'No message was sent.',
    tally.deferred > 0 && `${counted(tally.deferred, 'message')} will be tried again.`,
    tally.unneeded > 0 &&
      `${counted(tally.unneeded, 'message was', 'messages were')} no longer needed.`,
  ]
    .filter(Boolean)
    .join(' ')
}

/** Once it has been tried, a message waits for the schedule like any other. */
export async function hasUrgentMail(context: Context): Promise<boolean> {
  if (!context.settings.smtpUrl) return false
  return (await countDue(context, sql`${isUrgent(context)} AND last_error IS NULL`)) > 0
}

export async function previewDueMail(context: Context): Promise<Report> {
  const due = await countDue(context)
  return {
    summary: due === 0 ? 'No mail is due.' : `${counted(due, 'message is', 'messages are')} due.`,
    warnings: context.settings.smtpUrl ? [] : [NO_SERVER],
    counts: { sent: context.settings.smtpUrl ? due : 0 },
  }
}

async function countDue(context: Context, which = sql`TRUE`): Promise<number> {
  const [due] = await context.db.query<{ count: number }>(
    sql`SELECT count(*)::int FROM duebook.outbox WHERE ${isDue(context)} AND ${which}`,
  )
  return due?.count ?? 0
}
