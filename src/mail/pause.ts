import { createHash } from 'node:crypto'
import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import type { MailPause } from './outbox-entry.js'

export interface Pause extends MailPause {
  /** The server can be used, so someone who waits for a link is worth a try. */
  letsUrgentPass: boolean
}

const MINUTES = [1, 2, 5, 15, 30, 60]

/** Corrected settings end a pause. The mark is too short to give the password away. */
function markOf({ settings: { smtpUrl, mailFrom, publicUrl } }: Context): string {
  const text = JSON.stringify([smtpUrl, mailFrom, publicUrl])
  return createHash('sha256').update(text).digest('hex').slice(0, 4)
}

export async function runningPause(context: Context): Promise<Pause | undefined> {
  const [row] = await context.db.query<Omit<Pause, 'endsAt'> & { endsAt: Date }>(sql`
    SELECT reason, ends_at AS "endsAt", lets_urgent_pass AS "letsUrgentPass"
    FROM duebook.mail_pause WHERE settings_mark = ${markOf(context)} AND ends_at > ${context.now}`)
  return row && { ...row, endsAt: row.endsAt.toISOString() }
}

/** Each pause is longer than the one before, until a message gets through. */
export async function pauseSending(
  context: Context,
  { reason, letsUrgentPass }: Pick<Pause, 'reason' | 'letsUrgentPass'>,
): Promise<void> {
  const { db, now } = context
  const mark = markOf(context)
  await db.execute(sql`
    INSERT INTO duebook.mail_pause (settings_mark, reason, lets_urgent_pass, round, ends_at)
    SELECT ${mark}, ${reason}, ${letsUrgentPass}, round,
      ${now} + make_interval(mins => (${MINUTES}::int[])[round])
    FROM (SELECT least(coalesce(max(round), 0) + 1, ${MINUTES.length}) AS round
      FROM duebook.mail_pause WHERE settings_mark = ${mark}) next
    ON CONFLICT (is_only) DO UPDATE SET settings_mark = excluded.settings_mark,
      reason = excluded.reason, lets_urgent_pass = excluded.lets_urgent_pass,
      round = excluded.round, ends_at = excluded.ends_at`)
}

export async function resumeSending({ db }: Context): Promise<void> {
  await db.execute(sql`DELETE FROM duebook.mail_pause`)
}
