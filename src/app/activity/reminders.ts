import {
  counted,
  defineMail,
  queueMail,
  siteAddress,
  sql,
  type Context,
  type JobContext,
  type Report,
  type Sql,
} from '../../index.js'
import { hasMemberSite } from '../member-site/access/mails.js'
import { IS_ADMITTED, issueLink, type Recipient } from '../member-site/identity/links.js'
import { t, speaking, localeOf } from '../speech/speech.js'

const EVERY = sql`interval '2880 hours'`

/** Which reminder is the current one: 1 from 120 days after sign-up, 2 from 240, and so on. */
function roundAt(now: Sql): Sql {
  return sql`floor(extract(epoch FROM ${now} - "createdAt") / extract(epoch FROM ${EVERY}))::integer`
}

export const activationReminder = defineMail({
  kind: 'activationReminder',
  model: 'User',
  isSecret: true,
  async render(context, { userId, email, round }: Recipient & { round: number }) {
    const { db, now, settings } = context
    const [user] = await db.query<{ username: string }>(sql`
      SELECT username FROM "User" u
      WHERE id = ${userId} AND "activatedAt" IS NULL AND ${roundAt(now)} <= ${round}
        AND u.email = ${email} AND ${IS_ADMITTED}`)
    if (!user) return undefined
    const link =
      hasMemberSite(context) && (await issueLink(context, 'invitation', { userId, email }))
    return speaking(await localeOf(context, userId), () => {
      const how = link
        ? `${t('If you would like to use it, choose a password here:')}\n${link}`
        : t('If you would like to use it, reply to this message and we will help.')
      const lead = t('You have an account at {site} that has never been activated.', {
        site: siteAddress(settings),
      })
      const hello = t('Hello {name},', { name: user.username })
      return { subject: t('Your account is not active yet'), text: `${hello}\n\n${lead} ${how}` }
    })
  },
})

export async function queueReminders(context: JobContext): Promise<string> {
  const queued = await queueDue(context)
  context.count('reminders', queued)
  return queued === 0 ? 'No reminder was due.' : `Queued ${counted(queued, 'reminder')}.`
}

/** It counts by queuing, which is safe because a preview is rolled back. */
export async function previewReminders(context: Context): Promise<Report> {
  const reminders = await queueDue(context)
  return {
    summary: `${counted(reminders, 'reminder is', 'reminders are')} due.`,
    counts: { reminders },
  }
}

/**
 * Only for members who were invited or have registered: the others know of no account. The outbox
 * takes a key once, and only the current round has one.
 */
function queueDue(context: Context): Promise<number> {
  return queueMail(
    context,
    sql`SELECT concat_ws(':', 'activation', id, round) AS key, ${activationReminder.kind}::text AS kind,
        email AS recipient, jsonb_build_object('userId', id, 'email', email, 'round', round) AS payload
      FROM "User" u, LATERAL (SELECT ${roundAt(context.now)} AS round) due
      WHERE "activatedAt" IS NULL AND "createdAt" <= ${context.now} - ${EVERY} AND ${IS_ADMITTED}
      ORDER BY id`,
  )
}
