import { expect, test } from 'vitest'
import { answerOutboxPage } from '../../../admin/pages/outbox-page.js'
import { useOutbox } from '../../mail/outbox.js'

const { t, smtp, context, queue, queueText, send, stored } = useOutbox()
const as = (role) => ({
  ...context(),
  staff: role ? { id: 1, email: 'staff@example.org', role } : undefined,
})
const get = (query = {}, role = 'viewer') =>
  answerOutboxPage({ context: as(role), method: 'get', query })
const post = (body, role = 'editor') =>
  answerOutboxPage({ context: as(role), method: 'post', body })

test('messages are listed by status, searched and paged', async () => {
  await queueText('early@example.org', '100% Paid')
  await send()
  for (let index = 0; index < 26; index += 1) await queueText(`${index}@example.org`)
  expect(await get({ status: 'waiting', page: '2' })).toMatchObject({
    counts: { waiting: 26, sent: 1, failed: 0 },
    total: 26,
    entries: [{ recipient: '0@example.org', label: 'Message', subject: 'Hello' }],
  })
  for (const q of ['% pAID', ' EARLY@'])
    expect(await get({ q })).toMatchObject({ total: 1, entries: [{ id: '1' }] })
})

test('a waiting message reads as it would be sent, and a sent one as it was', async () => {
  await t.rows('INSERT INTO "Parcel" VALUES (1)')
  await queue('pickUp', { parcel: 1 })
  const message = {
    subject: 'Parcel 1 waits',
    text: 'Please pick it up.',
    attachmentNames: ['label-1 .txt'],
  }
  expect(await get({ message: '1' })).toMatchObject({
    message: { ...message, status: 'waiting', label: 'Pick up' },
  })
  await send()
  await t.rows('UPDATE "Parcel" SET "isShipped" = true')
  await queue('pickUp', { parcel: 1 })
  await queue('pickUp', { parcel: 2 })
  expect(await get({ message: '1' })).toMatchObject({ message })
  expect((await get({ message: '2' })).message.note).toBe(
    'It is no longer needed, and will not be sent.',
  )
  expect((await get({ message: '3' })).message.note).toContain('The parcel is gone.')
})

test('a secret is not shown, found or redirected, even for an admin, and discarding wipes it', async () => {
  await queue('signIn', { token: 'open-sesame', subject: 'Code open-sesame' })
  const seen = [await get({}, 'admin'), await get({ message: 1 }, 'admin')]
  expect(JSON.stringify(seen)).not.toContain('sesame')
  expect(await get({ q: 'sesame' })).toMatchObject({ total: 0 })
  await expect(
    post({ command: 'retry', message: 1, recipient: 'b@example.org' }, 'admin'),
  ).rejects.toThrow('its own recipient')
  await post({ command: 'discard', message: 1 })
  expect(await stored()).toMatchObject([{ status: 'discarded', payload: null }])
})

test('"Retry" sends a failed message again, to a corrected address too, but never a sent one', async () => {
  for (const name of 'abc') {
    smtp.treatments.set(`${name}@example.org`, name === 'c' ? 'refuse content' : 'refuse')
    await queueText(`${name}@example.org`)
  }
  await send()
  await expect(post({ command: 'retry', message: 1, recipient: 'right' })).rejects.toHaveProperty(
    'fields.recipient',
  )
  await post({ command: 'retry', message: 1, recipient: 'right@example.org' })
  expect((await send()).counts).toEqual({ sent: 1 })
  await expect(post({ command: 'retry', message: 1 })).rejects.toThrow('already been dealt with')
  smtp.treatments.clear()
  expect((await post({ command: 'retryFailed' })).notice.message).toMatch(
    /^2 messages will be sent/,
  )
  await send()
  expect(smtp.received.flatMap(({ recipients }) => recipients)).toEqual([
    'right@example.org',
    'b@example.org',
    'c@example.org',
  ])
})

test('discarding all waiting mail leaves out the message under way', async () => {
  for (const name of 'abc') await queueText(`${name}@example.org`)
  smtp.beforeConfirming = () => post({ command: 'discardWaiting' }, 'admin')
  await send()
  expect((await stored()).map(({ status }) => status)).toEqual(['sent', 'discarded', 'discarded'])
})

test('the rights for a model hold for its mail', async () => {
  await queue('pickUp', { parcel: 1 })
  const ask = (Parcel, request) => {
    const staff = { ...as('editor').staff, overrides: { Parcel } }
    return answerOutboxPage({ context: { ...context(), staff }, method: 'get', ...request })
  }
  expect(await ask('none', {})).toMatchObject({ total: 0, entries: [] })
  await expect(ask('none', { query: { message: 1 } })).rejects.toMatchObject({ kind: 'missing' })
  expect(await ask('viewer', {})).toMatchObject({ total: 1 })
  const discard = { method: 'post', body: { command: 'discard', message: 1 } }
  await expect(ask('viewer', discard)).rejects.toThrow('not yours to change')
})

test('too low a role and bad input are refused', async () => {
  const [forbidden, refusal] = [{ kind: 'forbidden' }, { name: 'Refusal' }]
  await expect(get({}, '')).rejects.toMatchObject(forbidden)
  await expect(post({ command: 'retryFailed' }, 'viewer')).rejects.toMatchObject(forbidden)
  await expect(post({ command: 'discardWaiting' })).rejects.toMatchObject(forbidden)
  for (const query of [
    { status: 'removed' },
    { q: '\0' },
    { q: ['a'] },
    { page: '-1' },
    { message: '9'.repeat(19) },
    { message: '7' },
  ]) {
    await expect(get(query)).rejects.toMatchObject(refusal)
  }
  for (const body of [null, { command: 'retry' }, { command: 'discard', message: 7 }]) {
    await expect(post(body)).rejects.toMatchObject(refusal)
  }
})
