import { counted } from '../base/words.js'
import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import type { JobContext } from '../schema/declarations/define-job.js'
import type { Report } from '../schema/declarations/report.js'
import { attemptNext, isDue, isUrgentAndUntried } from './attempt.js'
import { runningPause } from './pause.js'
import type { Attempt } from './record-result.js'
import { removeOldMail } from './remove-old.js'

const NO_SERVER =
  'No mail server is set under Settings or in SMTP_URL, so mail waits in the outbox.'
const NOTHING_DUE = 'No mail was due.'
const PAUSED = 'Sending is paused, and mail waits in the outbox.'

export async function sendDueMail(context: JobContext): Promise<string> {
  await removeOldMail(context)
  if (!context.settings.smtpUrl) return NO_SERVER
  const due = await countDue(context)
  if (due === 0) return NOTHING_DUE
  const tally = { sent: 0, unneeded: 0, deferred: 0 }
  const failed = new Map<string, Attempt>()
  try {
    for await (const attempt of attempts(context, due)) {
      const { id, outcome, revived = [] } = attempt
      for (const other of revived) failed.delete(other)
      if (outcome === 'failed') failed.set(id, attempt)
      else if (outcome !== 'halted') {
        tally[outcome] += 1
        context.count(outcome, 1)
      }
    }
  } finally {
    // Told last, because a pause takes failures back.
    for (const { recipient, reason } of failed.values()) {
      context.count('failed', 1)
      context.problem(`The message to ${recipient} failed. ${reason}`)
    }
  }
  const pause = await runningPause(context)
  if (pause) context.problem(pause.reason)
  return [
    tally.sent > 0 ? `Sent ${counted(tally.sent, 'message')}.` : 'No message was sent.',
    tally.deferred > 0 && `${counted(tally.deferred, 'message')} will be tried again.`,
    tally.unneeded > 0 &&
      `${counted(tally.unneeded, 'message was', 'messages were')} no longer needed.`,
    pause && PAUSED,
  ]
    .filter(Boolean)
    .join(' ')
}

async function* attempts(context: JobContext, due: number): AsyncGenerator<Attempt> {
  // Loaded here, because most processes never send anything.
  const smtp = (await import('./smtp.js')).openSmtp(context.settings)
  try {
    for (let done = 1; !context.signal.aborted; done += 1) {
      const pause = await runningPause(context)
      if (pause && !pause.letsUrgentPass) return
      const attempt = await attemptNext(context, smtp, { isPaused: pause !== undefined })
      if (!attempt) return
      yield attempt
      if (attempt.outcome === 'halted') return
      context.progress(done, Math.max(done, due))
    }
  } finally {
    smtp.close()
  }
}

/** Once it has been tried, a message waits for the schedule like any other. */
export async function hasUrgentMail(context: Context): Promise<boolean> {
  if (!context.settings.smtpUrl) return false
  if ((await countDue(context, isUrgentAndUntried(context))) === 0) return false
  return (await runningPause(context))?.letsUrgentPass ?? true
}

export async function previewDueMail(context: Context): Promise<Report> {
  const due = await countDue(context)
  const pause = await runningPause(context)
  const obstacles = context.settings.smtpUrl ? (pause ? [PAUSED, pause.reason] : []) : [NO_SERVER]
  return {
    summary: due === 0 ? 'No mail is due.' : `${counted(due, 'message is', 'messages are')} due.`,
    warnings: obstacles,
    counts: { sent: obstacles.length > 0 ? 0 : due },
  }
}

async function countDue(context: Context, which = sql`TRUE`): Promise<number> {
  const [due] = await context.db.query<{ count: number }>(
    sql`SELECT count(*)::int FROM duebook.outbox WHERE ${isDue(context)} AND ${which}`,
  )
  return due?.count ?? 0
}
