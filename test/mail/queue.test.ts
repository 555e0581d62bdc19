import { expect, test } from 'vitest'
import { listJobs } from '../../jobs/scheduler/job-list.js'
import { queueMail, queuePlainMail, sql } from '../../src/index.js'
import { useOutbox } from './outbox.js'

const { t, context, stored } = useOutbox()
const select = sql`SELECT *, 'message' AS kind, '{}' AS payload
  FROM (VALUES ('a', ' a@example.org'), ('a', 'a@example.org'), ('b', NULL), ('c', ' ')) v (key, recipient)`

test('a key is queued once, and a row with no recipient not at all', async () => {
  const queued = await Promise.all([1, 2, 3].map(() => queueMail(context(), select)))
  expect(queued.sort()).toEqual([0, 0, 1])
  expect(await stored()).toMatchObject([
    { key: 'a', recipient: 'a@example.org', status: 'waiting' },
  ])
})

test('mail goes with the transaction of its cause', async () => {
  const cause = t.db.transaction(async (db) => {
    await queueMail({ ...context(), db }, select)
    throw new Error('Called off')
  })
  await expect(cause).rejects.toThrow('Called off')
  expect(await stored()).toEqual([])
})

test('with no mails declared there is no mail job, and a plain message is not left to lie', async () => {
  expect(listJobs(context()).map(({ name }) => name)).toEqual(['mail'])
  expect(listJobs(t.context)).toEqual([])
  const message = { key: 'a', recipient: 'a@example.org', subject: 'Hello', text: '' }
  await expect(queuePlainMail(t.context, message)).rejects.toThrow('List `plainMail`')
})
