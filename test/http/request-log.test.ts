import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import express from 'express'
import { expect, onTestFinished, test } from 'vitest'
import { logRequests } from '../../src/http/request-log.js'
import { useAdmin } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

// More than the sockets hold, so that the export waits for its reader.
const t = useDatabase({
  setup: `INSERT INTO "Note" (title) VALUES ('Long');
    INSERT INTO "NoteLine" ("noteId", text) SELECT 1, repeat(md5(n::text), 15) FROM generate_series(1, 40000) n`,
})
const admin = useAdmin(t)

async function startExport(query = '') {
  const { cookie } = await admin.signIn()
  let log
  const logged = new Promise((resolve) => (log = logRequests('/admin', resolve)))
  const server = express().use(log).use('/admin', admin.router).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  const root = `http://127.0.0.1:${(server.address() as AddressInfo).port}/admin`
  const answer = await fetch(`${root}/api/resources/NoteLine/actions/export?${query}`, {
    headers: { cookie },
  })
  expect(answer.status).toBe(200)
  return { answer, logged }
}

test('a whole export is logged as 200', async () => {
  const { answer, logged } = await startExport('filters.id=1')
  await answer.text()
  expect(await logged).toMatchObject({ status: 200 })
})

test.each(['csv', 'xlsx'])(
  'a %s export that loses the database is logged as 500',
  async (format) => {
    const { answer, logged } = await startExport(`format=${format}`)
    await t.rows(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND query LIKE 'FETCH%' AND state <> 'idle'`)
    await expect(answer.text()).rejects.toThrow()
    expect(await logged).toMatchObject({ status: 500 })
  },
)

test('an export whose reader leaves is logged as 499', async () => {
  const { answer, logged } = await startExport()
  await answer.body!.cancel()
  expect(await logged).toMatchObject({ status: 499 })
})
