import { createTally } from '../../jobs/scheduler/tally.js'
import {
  defineMail,
  plainMail,
  queueMail,
  queuePlainMail,
  Refusal,
  sql,
  type Context,
} from '../../src/index.js'
import { sendDueMail } from '../../src/mail/send-due.js'
import { useRunners } from '../jobs/scheduler/runners.js'
import { useSmtp } from '../support/smtp.js'

const mails = [
  plainMail,
  defineMail({
    kind: 'pickUp',
    model: 'Parcel',
    async render({ db }, { parcel }: { parcel: number }) {
      const [row] = await db.query(sql`SELECT "isShipped" FROM "Parcel" WHERE id = ${parcel}`)
      if (!row) throw new Refusal('The parcel is gone.')
      if (row.isShipped) return undefined
      const attachments = [
        { filename: `label/${parcel}\r\n.txt`, content: async () => `Label ${parcel}` },
      ]
      return { subject: `Parcel ${parcel} waits`, text: 'Please pick it up.', attachments }
    },
  }),
  defineMail({
    kind: 'signIn',
    isSecret: true,
    render: (_context, { token }: { token: string }) => ({ subject: `Code ${token}`, text: token }),
  }),
]

/** An outbox with three kinds of mail, and a mail server to send to. */
export function useOutbox() {
  const { t } = useRunners()
  const smtp = useSmtp()
  const context = (settings = {}): Context => ({
    ...t.context,
    catalog: { ...t.context.catalog, mails },
    settings: { ...t.context.settings, smtpUrl: smtp.url, ...settings },
  })
  return {
    t,
    smtp,
    context,
    queueText: (recipient: string, subject = 'Hello', text = 'Some text.') =>
      queuePlainMail(context(), { key: `${recipient}:${subject}`, recipient, subject, text }),
    queue: (kind: string, payload: object) =>
      queueMail(
        context(),
        sql`SELECT gen_random_uuid() AS key, ${kind} AS kind, 'to@example.org' AS recipient, ${JSON.stringify(payload)} AS payload`,
      ),
    /** One run of the job, past the runner, so that two can overlap. */
    async send(settings = {}) {
      const tally = createTally()
      const summary = await sendDueMail({
        ...context(settings),
        ...tally,
        signal: new AbortController().signal,
      })
      return { summary, ...tally.figures() }
    },
    stored: () => t.rows('SELECT * FROM duebook.outbox ORDER BY id'),
  }
}
