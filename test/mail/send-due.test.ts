import { beforeEach, expect, test } from 'vitest'
import { previewDueMail } from '../../src/mail/send-due.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { eventually, fixtureArgs } from '../jobs/scheduler/runners.js'
import { spawnDuebook } from '../support/process.js'
import { useOutbox } from './outbox.js'

const { t, smtp, queue, queueText, send, stored } = useOutbox()
const START = Date.parse('2026-05-01T10:00:00Z')
const after = (minutes: number) => t.setClock(new Date(START + minutes * 60_000))
const recipients = () => smtp.received.flatMap((each) => each.recipients)
const messageIds = () => smtp.received.map(({ mail }) => mail.messageId)
beforeEach(() => after(0))

test('a message is rendered when it is sent, once, from the configured sender', async () => {
  await queue('pickUp', { parcel: 1 })
  await t.rows('INSERT INTO "Parcel" VALUES (1)')
  const { mailFrom } = readSettings({ DUEBOOK_MAIL_FROM: 'Büro, Nord <office@example.org>' })
  expect(await send({ mailFrom })).toMatchObject({
    summary: 'Sent 1 message.',
    counts: { sent: 1 },
  })
  expect((await send()).summary).toBe('No mail was due.')
  expect(smtp.received).toHaveLength(1)
  const { mail } = smtp.received[0]
  expect(mail).toMatchObject({ subject: 'Parcel 1 waits', text: 'Please pick it up.' })
  expect(mail.from?.value).toEqual([{ name: 'Büro, Nord', address: 'office@example.org' }])
  expect(mail.attachments.map(({ filename, content }) => [filename, String(content)])).toEqual([
    ['label-1 .txt', 'Label 1'],
  ])
})

test('a sender that is not one address stops the start', () => {
  for (const DUEBOOK_MAIL_FROM of [
    'The Office',
    'a@example.org, b@example.org',
    'A\nB <a@example.org>',
  ]) {
    expect(() => readSettings({ DUEBOOK_MAIL_FROM })).toThrow('The setting DUEBOOK_MAIL_FROM takes')
  }
})

test('a preview counts what would be sent', async () => {
  await queueText('a@example.org')
  const countsWith = async (smtpUrl?: string) =>
    (await previewDueMail({ ...t.context, settings: { ...t.context.settings, smtpUrl } })).counts
  expect([await countsWith(smtp.url), await countsWith()]).toEqual([{ sent: 1 }, { sent: 0 }])
})

test('with no server mail waits', async () => {
  await queueText('a@example.org')
  expect(await send({ smtpUrl: undefined })).toMatchObject({
    summary: expect.stringContaining('SMTP_URL'),
    errorCount: 0,
  })
  expect(await stored()).toMatchObject([{ status: 'waiting', attempts: 0 }])
})

test('a message that is not needed or cannot be rendered holds up no other', async () => {
  await t.rows('INSERT INTO "Parcel" VALUES (1, true)')
  for (const parcel of [1, 2, 'breaks the query']) await queue('pickUp', { parcel })
  await queue('undeclared', {})
  await queueText('a@example.org')
  expect((await send()).summary).toBe(
    'Sent 1 message. 2 messages will be tried again. 1 message was no longer needed.',
  )
  expect(await stored()).toMatchObject([
    { status: 'unneeded' },
    { status: 'failed', last_error: 'It could not be written: The parcel is gone.' },
    { status: 'waiting', attempts: 1 },
    { status: 'waiting', last_error: expect.stringContaining('"undeclared"') },
    { status: 'sent' },
  ])
})

test('a refusal is final, a deferral or a dropped connection is not, and the rest is sent', async () => {
  const treatments = ['refuse', 'refuse content', 'defer', 'drop', undefined] as const
  for (const [index, treatment] of treatments.entries()) {
    if (treatment) smtp.treatments.set(`${index}@example.org`, treatment)
    await queueText(`${index}@example.org`)
  }
  const { counts, errors } = await send()
  expect(counts).toEqual({ failed: 2, deferred: 2, sent: 1 })
  expect(errors[0].message).toBe(
    'The message to 0@example.org failed. The mail server refused it: 550 No such mailbox',
  )
  smtp.treatments.clear()
  await after(1).then(() => send())
  expect(recipients()).toEqual(['4@example.org', '2@example.org', '3@example.org'])
})

test('a deferred message is tried ten times, at growing intervals, and then fails', async () => {
  smtp.treatments.set('a@example.org', 'defer')
  await queueText('a@example.org')
  await send()
  for (const minute of [1, 6, 21, 81, 261, 621, 1341, 2781, 4221]) {
    expect((await after(minute - 0.5).then(() => send())).counts).toEqual({})
    expect((await after(minute).then(() => send())).counts).toEqual(
      minute < 4221 ? { deferred: 1 } : { failed: 1 },
    )
  }
  expect(await stored()).toMatchObject([{ status: 'failed', attempts: 10 }])
})

test.each([
  ['connections', /^The mail server cannot be used: .*421 Closed/],
  ['sender', /^The mail server does not accept the sender: 550/],
] as const)(
  'a server that refuses the %s ends the run and costs no attempt',
  async (refuses, message) => {
    await queueText('a@example.org')
    await queueText('b@example.org')
    smtp.refuses = refuses
    expect(await send()).toMatchObject({
      counts: {},
      errors: [{ message: expect.stringMatching(message) }],
    })
    expect(await stored()).toMatchObject(Array(2).fill({ status: 'waiting', attempts: 0 }))
    smtp.refuses = undefined
    expect((await after(1).then(() => send())).counts).toEqual({ sent: 2 })
  },
)

test('while the server is down every run ends alike, so that the history folds them', async () => {
  await queueText('a@example.org')
  smtp.refuses = 'connections'
  const first = await send()
  expect(first.errorCount).toBe(1)
  expect(await after(0.98).then(() => send())).toEqual(first)
})

test('a message whose confirmation was lost comes again under the same Message-ID', async () => {
  smtp.treatments.set('a@example.org', 'keep and drop')
  await queueText('a@example.org')
  await send()
  smtp.treatments.clear()
  await after(1).then(() => send())
  expect(messageIds()).toEqual(Array(2).fill(`<${(await stored())[0].message_id}@localhost>`))
})

test('after kill -9 only the message under way is sent twice', async () => {
  for (const name of 'abc') await queueText(`${name}@example.org`)
  const env = { DATABASE_URL: t.url, SMTP_URL: smtp.url }
  const running = spawnDuebook([...fixtureArgs, 'job', 'run', 'mail'], { env })
  smtp.beforeConfirming = async () => smtp.received.length === 2 && running.stop('SIGKILL')
  expect((await running.ended).code).toBeNull()
  await eventually(() => send().then(stored)).toMatchObject(Array(3).fill({ status: 'sent' }))
  expect(
    recipients()
      .sort()
      .map((address) => address[0]),
  ).toEqual(['a', 'b', 'b', 'c'])
  expect(new Set(messageIds()).size).toBe(3)
})

test('two senders at once share the messages, and send none twice', async () => {
  const everyone = Array.from({ length: 30 }, (_, index) => `${index}@example.org`)
  for (const recipient of everyone) await queueText(recipient)
  smtp.beforeConfirming = () => eventually(() => smtp.received.length).toBeGreaterThan(1)
  const runs = await Promise.all([send(), send()])
  expect(runs.map(({ counts }) => counts.sent > 0)).toEqual([true, true])
  expect(recipients().sort()).toEqual(everyone.sort())
})

test('line breaks and commas in a subject or an address add no header and no recipient', async () => {
  for (const recipient of [
    'a@example.org\r\nBcc: b@example.org',
    'a@example.org,b@example.org',
    'nobody',
  ]) {
    await queueText(recipient)
  }
  await queueText('zoë@example.org', 'Ελένη\r\nBcc: b@example.org', 'Один\r\n.\r\nQUIT')
  expect((await send()).counts).toEqual({ failed: 3, sent: 1 })
  expect(recipients()).toEqual(['zoë@example.org'])
  expect(smtp.received[0].mail.subject).toBe('Ελένη Bcc: b@example.org')
  expect(smtp.received[0].mail.text?.trim()).toBe('Один\n.\nQUIT')
})

test('sending leaves nothing of a secret', async () => {
  await queue('signIn', { token: 'open-sesame' })
  await send()
  expect(smtp.received[0].mail.text).toContain('open-sesame')
  expect(JSON.stringify(await stored())).not.toContain('sesame')
})

test('sent mail is removed after 90 days, and its key still keeps it from being sent again', async () => {
  smtp.treatments.set('b@example.org', 'refuse')
  await queueText('a@example.org')
  await queueText('b@example.org')
  await send()
  expect((await after(90 * 1440).then(() => send())).counts).toEqual({})
  expect((await after(90 * 1440 + 1).then(() => send())).counts).toEqual({ removed: 1 })
  expect(await stored()).toMatchObject([
    { status: 'removed', recipient: '', payload: null, body: null },
    { status: 'failed' },
  ])
  expect(await queueText('a@example.org')).toBe(false)
})
