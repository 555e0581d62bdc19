import { beforeEach, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { untilSomeoneWaits } from '../support/waiting.js'

const t = useDatabase({
  emptyBeforeEach: true,
  setup: `
    INSERT INTO "User" (username, email) SELECT 'user' || n, 'a@b' FROM generate_series(1, 2) n;
    INSERT INTO "Message" (subject) VALUES ('Hello');
    INSERT INTO "MessageCopy" ("messageId", "userId") VALUES (1, 1), (1, 2)`,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn('editor')))

const messages = async () => (await t.rows('SELECT FROM "Message"')).length
const statuses = async (query = {}) =>
  (await staff.list('Ticket', query)).records.map(
    ({ title, params }) => `${title} ${params.status}`,
  )

test('a ticket’s status is its newest entry’s, and of two at one instant the later id’s', async () => {
  const entry = (status: string, createdAt: string) => ({ status, createdAt })
  await staff.create('Ticket', {
    subject: 'Tie',
    log: [entry('OPEN', '2026-01-02'), entry('CLOSED', '2026-01-02')],
  })
  await staff.create('Ticket', {
    subject: 'Backdated',
    log: [entry('WAITING', '2026-01-02'), entry('CLOSED', '2026-01-01')],
  })
  await staff.create('Ticket', { subject: 'Blank' })
  expect(await statuses({ sortBy: 'status' })).toEqual([
    'Backdated WAITING',
    'Tie CLOSED',
    'Blank null',
  ])
  expect(await statuses({ 'filters.status': 'CLOSED' })).toEqual(['Tie CLOSED'])
  await staff.edit('Ticket', 1, { log: [{ _id: 2, _delete: true }] })
  expect(await statuses({ 'filters.status': 'OPEN' })).toEqual(['Tie OPEN'])
  expect((await staff.list('Ticket', { 'filters.status': 'LOST' })).status).toBe(400)
})

test('a message stays while any inbox or trash holds it', async () => {
  await staff.post('MessageCopy/records/1/moveToTrash')
  await staff.post('MessageCopy/records/2/delete')
  expect([await messages(), (await staff.show('MessageCopy', 1)).params.folder]).toEqual([
    1,
    'TRASH',
  ])
  await staff.edit('Message', 1, { copies: [{ _id: 1, _delete: true }, { user: 2 }] })
  expect(await messages()).toBe(1)
  await staff.post('User/records/2/delete')
  expect(await messages()).toBe(0)
})

test('a message goes when two writers delete its last two copies at once', async () => {
  let second: Promise<unknown> | undefined
  await t.db.transaction(async ({ client }) => {
    await client.query('DELETE FROM "MessageCopy" WHERE id = 1; SET CONSTRAINTS ALL IMMEDIATE')
    second = staff.post('MessageCopy/records/2/delete')
    await untilSomeoneWaits(t)
  })
  await second
  expect(await messages()).toBe(0)
})
