import { beforeEach, expect, test } from 'vitest'
import { answerOutboxPage } from '../../admin/pages/outbox-page.js'
import { createTally } from '../../jobs/scheduler/tally.js'
import { defineMail } from '../../src/index.js'
import { hasUrgentMail, sendDueMail } from '../../src/mail/send-due.js'
import { eventually } from '../jobs/scheduler/runners.js'
import { useOutbox } from './outbox.js'
import { reply, startSmtp } from './own-smtp.js'

const { t, smtp, context, queue, queueText, send, stored } = useOutbox()
const START = Date.parse('2026-05-01T10:00:00Z')
const after = (minutes: number) => t.setClock(new Date(START + minutes * 60_000))
const queueMany = async (count: number) => {
  for (let index = 0; index < count; index++) await queueText(`${index}@example.org`)
}
const page = (role, body?) =>
  answerOutboxPage({
    context: { ...context(), staff: { id: 1, email: 'staff@example.org', role } },
    method: body ? 'post' : 'get',
    body,
  })
const untouched = (count: number) => Array(count).fill({ status: 'waiting', attempts: 0 })
beforeEach(() => after(0))

test.each(['refuse', 'refuse content'] as const)(
  'a server that answers "%s" to everyone pauses the sending, until staff resume it',
  async (treatment) => {
    await queueMany(8)
    for (const { recipient } of await stored()) smtp.treatments.set(recipient as string, treatment)
    const reason = expect.stringMatching(/^Several recipients were refused in the same way.* 55\d /)
    const { summary, counts, errors } = await send()
    expect(summary).toBe('No message was sent. Sending is paused, and mail waits in the outbox.')
    expect([counts, errors]).toMatchObject([{}, [{ message: reason }]])
    expect(counts.failed).toBeUndefined()
    expect(await stored()).toMatchObject(untouched(8))
    expect((await stored()).filter(({ last_error }) => last_error)).toHaveLength(3)
    expect(await page('viewer')).toMatchObject({
      pause: { reason, endsAt: '2026-05-01T10:01:00.000Z' },
    })

    smtp.treatments.clear()
    expect((await send()).counts).toEqual({})
    await expect(page('viewer', { command: 'resume' })).rejects.toThrow('Only an editor')
    await page('editor', { command: 'resume' })
    expect(await send()).toMatchObject({ summary: 'Sent 8 messages.', errorCount: 0 })
    expect(await page('viewer')).toMatchObject({ pause: undefined })
  },
)

test('a quota that frees one message at a time, and names each recipient, fails none', async () => {
  let left = 2
  const { host } = await startSmtp({
    onRcptTo: ({ address }, _session, done) =>
      done(left-- > 0 ? null : reply(550, `5.4.5 <${address}> Kontingent erschöpft`)),
  })
  await queueMany(8)
  for (let hour = 0; hour < 48; hour += 6, left = 1) {
    await after(hour * 60).then(() => send({ smtpUrl: `smtp://${host}` }))
  }
  expect(await stored()).toMatchObject(Array(8).fill({ status: 'sent' }))
})

test('refusals count across runs, but not for one recipient or across an accepted message', async () => {
  for (const name of 'abcde') smtp.treatments.set(`${name}@example.org`, 'refuse')
  for (const subject of 'xyz') await queueText('a@example.org', subject)
  for (const name of ['b', 'good', 'c', 'd']) await queueText(`${name}@example.org`)
  expect((await send()).counts).toEqual({ failed: 6, sent: 1 })
  await queueText('e@example.org')
  expect((await send()).summary).toContain('paused')
  expect((await stored()).slice(-3)).toMatchObject(untouched(3))
})

test('bad addresses in a row hold up the rest for a minute, once, and fail in the end', async () => {
  await queueMany(5)
  for (const name of '012') smtp.treatments.set(`${name}@example.org`, 'refuse')
  await send()
  expect(await after(1).then(() => send())).toMatchObject({
    summary: 'Sent 2 messages. 3 messages will be tried again.',
    errorCount: 0,
  })
  for (let day = 1; day < 10; day++) await after(day * 1441).then(() => send())
  expect((await stored()).slice(0, 3)).toMatchObject(Array(3).fill({ status: 'failed' }))
})

test('urgent mail is tried during a pause for refusals, and ends it', async () => {
  await queueMany(3)
  for (const name of '012') smtp.treatments.set(`${name}@example.org`, 'refuse')
  await send()
  const render = () => ({ subject: 'Link', text: '' })
  const own = context()
  own.catalog.mails = [...own.catalog.mails, defineMail({ kind: 'link', isUrgent: true, render })]
  await queue('link', {})
  expect(await hasUrgentMail(own)).toBe(true)
  const { signal } = new AbortController()
  expect(await sendDueMail({ ...own, ...createTally(), signal })).toBe(
    'Sent 1 message. 3 messages will be tried again.',
  )
})

test.each(['onAuth', 'onMailFrom', 'onRcptTo', 'onData'])(
  'after a 421 from %s the waits grow, and no message is charged',
  async (step) => {
    let asked = 0
    const { host } = await startSmtp({
      [step]: (what, _session, done) => {
        what.resume?.()
        asked += 1
        done(reply(421, 'Too busy'))
      },
    })
    await queueMany(30)
    const askedAt = async (minute: number) => {
      await after(minute).then(() => send({ smtpUrl: `smtp://me:right@${host}` }))
      return asked
    }
    await askedAt(0)
    for (const [index, minute] of [1, 3, 8, 23, 53, 113, 173].entries()) {
      expect([await askedAt(minute - 0.5), await askedAt(minute)]).toEqual([index + 1, index + 2])
    }
    expect(await stored()).toMatchObject(untouched(30))
  },
)

test('a wrong password is tried once in a pause, and the corrected one at once', async () => {
  const { host, signIns } = await startSmtp()
  await queueMany(3)
  for (let run = 0; run < 3; run++) await send({ smtpUrl: `smtp://me:wrong@${host}` })
  expect(signIns).toHaveLength(1)
  expect(await stored()).toMatchObject(untouched(3))
  expect((await send({ smtpUrl: `smtp://me:right@${host}` })).counts).toEqual({ sent: 3 })
})

test('the wait before a retry counts from the answer, not from the claim', async () => {
  await t.setClock()
  let answeredAt
  const { host } = await startSmtp({
    async onRcptTo(_to, _session, done) {
      ;[{ answeredAt }] = await t.rows('SELECT clock_timestamp()::text AS "answeredAt"')
      done(reply(451, 'Later'))
    },
  })
  await queueMany(1)
  await send({ smtpUrl: `smtp://${host}` })
  const later = `SELECT status_at > $1::timestamptz + '1 minute' AS later FROM duebook.outbox`
  expect(await t.rows(later, [answeredAt])).toEqual([{ later: true }])
})

const SENDER = `pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'`

test('the claim outlasts the server’s time limits, and does not look idle to a pooler', async () => {
  const db = {
    ...t.db,
    transaction: (work) =>
      t.db.transaction(async (tx) => {
        await tx.client.query(`SELECT set_config(name, '500', TRUE) FROM pg_settings
          WHERE name IN ('idle_in_transaction_session_timeout', 'transaction_timeout')`)
        return work(tx)
      }),
  }
  let seen = false
  smtp.beforeConfirming = async () => {
    const isAlive = `SELECT FROM ${SENDER} AND state_change > xact_start + '0.9 s'`
    await eventually(() => t.rows(isAlive)).toHaveLength(1)
    seen = true
  }
  await queueMany(1)
  await sendDueMail({ ...context(), db, ...createTally(), signal: new AbortController().signal })
  expect([seen, await stored()]).toMatchObject([true, [{ status: 'sent' }]])
})

test('a message is recorded as sent even if its transaction was cut off meanwhile', async () => {
  smtp.beforeConfirming = () => t.rows(`SELECT pg_terminate_backend(pid, 5000) FROM ${SENDER}`)
  await queueMany(1)
  expect((await send()).counts).toEqual({ sent: 1 })
  expect(await stored()).toMatchObject([{ status: 'sent' }])
  expect(smtp.received).toHaveLength(1)
})
