import type { Context } from '../context.js'
import { empty, sql, type Sql } from '../database/sql.js'
import { Refusal } from '../refusal.js'
import { mailOfKind, oneLine, renderMessage, type Queued, type Rendered } from './render.js'
import type { Failure, Smtp } from './smtp.js'

export interface Attempt {
  recipient: string
  /** `halted`: the server is at fault, and the message has not used up an attempt. */
  outcome: 'sent' | 'unneeded' | 'deferred' | 'failed' | 'halted'
  reason?: string
}

interface Claimed extends Queued {
  id: string
  recipient: string
  messageId: string
  attempts: number
}

const MINUTES_BEFORE_RETRY = [1, 5, 15, 60, 180, 360, 720, 1440, 1440]
const LONGEST_REASON = 500

/** Mail of an area that is switched off waits until it is on again. */
export function isDue({ now, catalog }: Context): Sql {
  const { mailKinds } = catalog.switchedOff
  return sql`status = 'waiting' AND status_at <= ${now} AND kind <> ALL(${mailKinds}::text[])`
}

export function isUrgent({ catalog }: Context): Sql {
  return sql`kind = ANY(${catalog.mails.filter((mail) => mail.isUrgent).map(({ kind }) => kind)}::text[])`
}

/** The row stays locked while it is sent, so the claim of a process that dies ends with it. */
export function attemptNext(given: Context, smtp: Smtp): Promise<Attempt | undefined> {
  return given.db.transaction(async (db) => {
    const context = { ...given, db }
    const claimed =
      (await claim(context, isUrgent(context), sql`last_error IS NOT NULL, id`)) ??
      (await claim(context, sql`TRUE`, sql`status_at, id`))
    if (!claimed) return undefined
    // The token in a secret mail must be committed before the message can arrive.
    const writer = mailOfKind(context.catalog, claimed.kind)?.isSecret ? given : context
    return attempt(context, claimed, smtp, () => renderMessage(writer, claimed))
  })
}

async function claim(context: Context, which: Sql, order: Sql): Promise<Claimed | undefined> {
  const [claimed] = await context.db.query<Claimed>(sql`
    SELECT id, kind, payload, recipient, message_id AS "messageId", attempts FROM duebook.outbox
    WHERE ${isDue(context)} AND ${which} ORDER BY ${order} LIMIT 1 FOR UPDATE SKIP LOCKED`)
  return claimed
}

async function attempt(
  context: Context,
  claimed: Claimed,
  smtp: Smtp,
  render: () => Promise<Rendered | undefined>,
): Promise<Attempt> {
  let message: Rendered | undefined
  try {
    message = await render()
  } catch (error) {
    const fault = error instanceof Refusal ? 'permanent' : 'passing'
    return recordFailure(context, claimed, { fault, reason: renderingFailed(error) })
  }
  const failure = message && (await smtp.send(claimed, message))
  return failure ? recordFailure(context, claimed, failure) : recordEnd(context, claimed, message)
}

export function renderingFailed(error: unknown): string {
  return `It could not be written: ${error instanceof Error ? error.message : String(error)}`
}

async function recordFailure(
  { db, now }: Context,
  { id, recipient, attempts }: Claimed,
  failure: Failure,
): Promise<Attempt> {
  const isHalted = failure.fault === 'server'
  const minutes = { server: 0, passing: MINUTES_BEFORE_RETRY[attempts], permanent: undefined }[
    failure.fault
  ]
  const isFinal = minutes === undefined
  const reason = oneLine(failure.reason, LONGEST_REASON)
  await db.execute(sql`
    UPDATE duebook.outbox
    SET status = ${isFinal ? 'failed' : 'waiting'}, attempts = attempts + ${isHalted ? 0 : 1},
      status_at = ${now} + make_interval(mins => ${minutes ?? 0}), last_error = ${reason}
    WHERE id = ${id}`)
  return { recipient, reason, outcome: isHalted ? 'halted' : isFinal ? 'failed' : 'deferred' }
}

async function recordEnd(
  { db, now, catalog }: Context,
  { id, kind, recipient }: Claimed,
  sent: Rendered | undefined,
): Promise<Attempt> {
  const outcome = sent ? 'sent' : 'unneeded'
  const kept = mailOfKind(catalog, kind)?.isSecret ? sql`, payload = NULL` : copyOf(sent)
  await db.execute(sql`
    UPDATE duebook.outbox
    SET status = ${outcome}, status_at = ${now}, attempts = attempts + ${sent ? 1 : 0},
      last_error = NULL ${kept}
    WHERE id = ${id}`)
  return { recipient, outcome }
}

function copyOf(sent: Rendered | undefined): Sql {
  if (!sent) return empty
  const names = sent.attachments.map(({ filename }) => filename)
  return sql`, subject = ${sent.subject}, body = ${sent.text}, attachment_names = ${names}`
}
