import { sql, type Sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import { defineMail, type Mail } from '../schema/declarations/define-mail.js'

interface PlainText {
  subject: string
  text: string
}

/**
 * Queues a message for each row of `select`, which gives `key`, `kind`, `recipient` and `payload`.
 * A row whose key has been queued before, or that has no recipient, is left out.
 * Returns how many were queued.
 */
export function queueMail({ db, now }: Pick<Context, 'db' | 'now'>, select: Sql): Promise<number> {
  return db.execute(sql`
    INSERT INTO duebook.outbox (key, kind, recipient, payload, queued_at, status_at)
    SELECT key::text, kind::text, trim(recipient::text), payload::jsonb, (SELECT ${now}), (SELECT ${now})
    FROM (${select}) given
    WHERE trim(recipient::text) <> ''
    ON CONFLICT (key) DO NOTHING`)
}

export const plainMail: Mail<PlainText> = defineMail({
  kind: 'message',
  render: (_context, { subject, text }) => ({ subject, text }),
})

/** Says whether the message was queued. */
export async function queuePlainMail(
  context: Context,
  { key, recipient, subject, text }: PlainText & { key: string; recipient: string },
): Promise<boolean> {
  if (context.catalog.mails.length === 0) {
    throw new Error('Nothing would send this message. List `plainMail` under `mails`.')
  }
  const queued = await queueMail(
    context,
    sql`SELECT ${key}::text AS key, ${plainMail.kind}::text AS kind, ${recipient}::text AS recipient,
      jsonb_build_object('subject', ${subject}::text, 'text', ${text}::text) AS payload`,
  )
  return queued > 0
}
