import { afterAll, beforeAll, expect, test } from 'vitest'
import { useDatabase } from '../support/database.js'
import { firstAdmin, startServer, type Server } from '../support/process.js'
import { firstAdminAt } from '../support/sign-in.js'

const TOKEN = 'a-token-for-the-test'
const t = useDatabase()
let server: Server
let staff: Awaited<ReturnType<typeof firstAdminAt>>

beforeAll(async () => {
  const env = {
    DATABASE_URL: `${t.url}&connection_limit=4`,
    DUEBOOK_JOBS: 'off',
    DUEBOOK_METRICS_TOKEN: TOKEN,
    DUEBOOK_QUERY_SECONDS: '2',
    DUEBOOK_URL: 'https://office.example.org',
  }
  server = await startServer({ env })
  staff = await firstAdminAt(`${server.url}/admin`)
})
afterAll(() => server?.stop())

const get = (path: string, headers = {}) =>
  fetch(server.url + path, { headers, redirect: 'manual' })
const scrape = async () => (await get('/metrics', { authorization: `Bearer ${TOKEN}` })).text()

test('metrics need the token, and are off without one', async () => {
  for (const authorization of ['', 'Bearer', `Bearer ${TOKEN}s`, `Basic ${TOKEN}`]) {
    expect((await get('/metrics', { authorization })).status).toBe(401)
  }
  const plain = await startServer({
    env: { DATABASE_URL: t.url, DUEBOOK_LOG_LEVEL: 'warn', DUEBOOK_JOBS: 'off' },
  })
  const { status } = await fetch(`${plain.url}/metrics`, { headers: { authorization: 'Bearer ' } })
  expect([status, (await plain.stop()).stderr]).toEqual([404, ''])
})

test('metrics give requests by pattern, the jobs of all processes, and the outbox', async () => {
  await t.setClock('2026-05-01T12:00:00Z')
  await t.rows(`
    INSERT INTO duebook.job_runs (job, label, status, started_by, started_at, duration_ms) VALUES
      ('billing', '', 'succeeded', '', '2026-05-01T11:00:00Z', 4000),
      ('billing', '', 'failed', '', '2026-05-01T11:30:00Z', 1500);
    INSERT INTO duebook.outbox (key, kind, recipient, queued_at, status_at)
    SELECT n, 'plain', 'a@example.org', now(), now() FROM generate_series(1, 3) n`)
  for (const id of [1, 2]) await staff.get(`Book/records/${id}/show`)
  await get('/nowhere')
  const route = '/admin/api/resources/:resourceId/records/:recordId/:action'
  expect((await scrape()).split('\n')).toEqual(
    expect.arrayContaining([
      `duebook_http_request_duration_seconds_count{method="GET",route="${route}",status="404"} 2`,
      'duebook_http_request_duration_seconds_count{method="GET",route="/*",status="404"} 1',
      'duebook_job_seconds_since_success{name="billing"} 3596',
      'duebook_job_seconds_since_success{name="mail"} +Inf',
      'duebook_job_last_duration_seconds{name="billing"} 1.5',
      'duebook_outbox_messages{status="waiting"} 3',
      'duebook_outbox_messages{status="failed"} 0',
      'duebook_database_up 1',
    ]),
  )
  await t.setClock()
})

test('the log says who did what, and holds nothing that a request supplied', async () => {
  for (const path of ['/swordfish', '/surveys/swordfish', '/admin/login?next=/swordfish'])
    await get(path)
  await staff.get('swordfish/actions/list')
  await staff.get('Note/actions/search/swordfish')
  await staff.list('Note', { q: 'swordfish' })
  await staff.create('Note', { title: 'swordfish' })
  await expect.poll(() => server.output.stderr).toContain('"action":"new"')
  const { stderr } = server.output
  expect(
    stderr
      .split('\n')
      .filter((line) => line.startsWith('{'))
      .map((line) => JSON.parse(line)),
  ).toContainEqual(
    expect.objectContaining({ method: 'POST', status: 200, staff: staff.email, model: 'Note' }),
  )
  const written = stderr + (await scrape())
  for (const secret of ['swordfish', TOKEN, firstAdmin.password, staff.cookie.slice(-20)]) {
    expect(written).not.toContain(secret)
  }
})

test('every kind of answer has the security headers', async () => {
  const script = /src="([^"]+\.js)"/.exec(
    await (await get('/admin', { cookie: staff.cookie })).text(),
  )![1]!
  const paths = ['/', '/healthz', '/metrics', '/nowhere', '/%', '/login', '/admin', '/admin/login']
  for (const path of [...paths, '/admin/api/x', '/admin/assets/x', script]) {
    expect(Object.fromEntries((await get(path)).headers), path).toMatchObject({
      'content-security-policy': expect.stringContaining("default-src 'none'"),
      'strict-transport-security': expect.stringContaining('max-age'),
      'x-content-type-options': 'nosniff',
      'cache-control': expect.stringContaining(path === script ? 'immutable' : 'no-store'),
    })
  }
})

test('an idle connection stays open for longer than a proxy keeps it', async () => {
  expect((await get('/healthz')).headers.get('keep-alive')).toBe('timeout=125')
})

test('a read that takes too long is stopped with a sentence', async () => {
  const answer = await t.db.transaction(async ({ client }) => {
    await client.query('LOCK TABLE "Book"')
    return staff.list('Book')
  })
  expect(answer).toMatchObject({
    status: 422,
    notice: { message: expect.stringMatching(/^This took too long/) },
  })
  expect((await staff.list('Book')).status).toBe(200)
})

test('a write that waits too long for a lock is refused, and keeps its form', async () => {
  const { id } = await staff.create('Note', { title: 'Held' })
  const answer = await t.db.transaction(async ({ client }) => {
    await client.query('SELECT FROM "Note" FOR UPDATE')
    return staff.edit('Note', id, { title: 'Typed' })
  })
  expect(answer).toMatchObject({
    notice: {
      type: 'error',
      message: expect.stringMatching(/^Nothing was changed, because other/),
    },
    record: { params: { title: 'Typed' } },
  })
  expect((await staff.edit('Note', id, { title: 'Typed' })).notice.type).toBe('success')
})

test('a burst of requests gets through four connections', async () => {
  const burst = Array.from({ length: 15 }, (_, n) => [
    staff.post('User/actions/new', { username: `user${n}`, email: 'a@example.org' }),
    staff.post('Membership/actions/runBillingNow'),
    staff.get('Membership/actions/runBillingNow'),
    staff.get('/pages/dashboard', { fresh: true }),
    staff.get('/pages/search', { q: 'user' }),
    staff.list('User'),
  ]).flat()
  expect(new Set((await Promise.all(burst)).map(({ status }) => status))).toEqual(new Set([200]))
  expect((await staff.list('User')).meta.total).toBe(15)
})
