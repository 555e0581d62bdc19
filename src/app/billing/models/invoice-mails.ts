import {
  sql,
  type Cell,
  type RecordActionContext,
  type Report,
  type Sql,
  type Tone,
} from '../../../index.js'

interface Entry {
  kind: string
  recipient: string
  status: string
  at: string
  error: string | null
}

const STATUSES: Record<string, { value: string; tone: Tone } | undefined> = {
  waiting: { value: 'Waiting', tone: 'warning' },
  sent: { value: 'Sent', tone: 'good' },
  failed: { value: 'Failed', tone: 'bad' },
  unneeded: { value: 'No longer needed', tone: 'neutral' },
  discarded: { value: 'Discarded', tone: 'neutral' },
}

/** Whether an invoice's mail and its reminders went out. */
export async function invoiceMails({ db, id }: RecordActionContext): Promise<Report> {
  const household = (end: string): Sql =>
    sql`(SELECT 'household:' || "userId" || ${end}::text FROM "Invoice" WHERE id = ${id})`
  const entries = await db.query<Entry>(sql`
    SELECT kind, recipient, status, last_error AS error,
      to_json(CASE WHEN status = 'waiting' THEN queued_at ELSE status_at END) #>> '{}' AS at
    FROM duebook.outbox
    WHERE key = ${`invoice:${id}`} OR (key > ${`invoice:${id}:`} AND key < ${`invoice:${id};`})
      OR (key > ${`reminder:${id}:`} AND key < ${`reminder:${id};`})
      OR (key > ${household(':')} AND key < ${household(';')} AND payload -> 'invoiceIds' @> ${id}::text::jsonb)
    ORDER BY id`)
  const rows = entries.flatMap(({ kind, recipient, status, at }): Cell[][] => {
    const badge = STATUSES[status]
    return badge
      ? [[kind === 'reminder' ? 'Reminder' : 'Invoice', badge, { instant: at }, recipient]]
      : []
  })
  return {
    summary: outcome(entries.filter(({ kind }) => kind !== 'reminder')),
    table: { columns: ['Mail', 'Status', 'When', 'Recipient'], rows, hasRowHeadings: true },
    warnings: [
      ...new Set(
        entries.flatMap(({ status, error }) =>
          error && (status === 'waiting' || status === 'failed') ? [error] : [],
        ),
      ),
    ],
  }
}

function outcome(entries: Entry[]): string {
  const last = entries.at(-1)
  if (!last) return 'It has not been mailed.'
  if (last.status === 'sent') return `It was mailed to ${last.recipient}.`
  if (last.status === 'waiting') return 'Its mail has not gone yet, and waits in the outbox.'
  if (last.status === 'failed') return 'Its mail could not be delivered.'
  if (last.status === 'removed')
    return 'Its mail is too old for the outbox to tell whether it went.'
  return 'Its latest mail was not sent.'
}
