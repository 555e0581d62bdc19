import { beforeAll, expect, test } from 'vitest'
import { defineModel } from '../../src/index.js'
import { useShapes } from '../shapes/support.js'

const { t, admin, staff } = useShapes({
  config: {
    models: [defineModel('User', { search: ['name', 'written.title', 'written.topics.name'] })],
  },
})
const titles = async (model, q, who = staff) =>
  (await who.list(model, { q })).records.map(({ title }) => title)
const everywhere = async (q, who = staff) => {
  const { findings } = await who.get('/pages/search', { q })
  return Object.fromEntries(
    findings.map(({ model, records }) => [model, records.map(({ title }) => title)]),
  )
}
const waiting = async () =>
  (
    await t.rows(
      `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'`,
    )
  ).length

beforeAll(async () => {
  const emile = await staff.create('User', { name: 'Émile', passwordHash: 'hunter2' })
  await staff.create('User', { name: 'Loom', passwordHash: 'x' })
  const topics = [(await staff.create('topic', { name: 'weaving' })).id]
  for (const title of ['A loom, 100% oak', 'Loom_two', 'LoomXtwo\\']) {
    await staff.create('Post', { title, author: emile.id, topics })
  }
  await t.rows(
    `INSERT INTO "other place"."Tenant" SELECT 'kiln' || repeat('!', 9 - n), n FROM generate_series(1, 9) n`,
  )
})

test('a list’s search ignores case, follows relations, takes wildcards as text and gives each row once', async () => {
  expect(await titles('User', 'éMILE')).toEqual(['Émile'])
  expect((await titles('User', 'LOOM')).sort()).toEqual(['Loom', 'Émile'])
  expect(await staff.list('User', { q: 'weaving' })).toMatchObject({
    records: [{ title: 'Émile' }],
    meta: { total: 1 },
  })
  expect(await titles('Post', '%')).toEqual(['A loom, 100% oak'])
  expect(await titles('Post', 'm_t')).toEqual(['Loom_two'])
  expect(await titles('Post', '\\')).toEqual(['LoomXtwo\\'])
})

test('the search of everything puts the closest first, and says when there is more', async () => {
  expect(await everywhere('loom')).toMatchObject({
    User: ['Loom', 'Émile'],
    Post: expect.arrayContaining(['Loom_two']),
  })
  const { findings } = await staff.get('/pages/search', { q: 'kiln' })
  expect(findings).toMatchObject([
    { model: 'Tenant', hasMore: true, records: { length: 5, 0: { title: 'kiln' } } },
  ])
  expect([await everywhere('hunter2'), await everywhere(' ')]).toEqual([{}, {}])
  for (const q of ['x'.repeat(201), '\0'])
    expect((await staff.get('/pages/search', { q })).status).toBe(400)
})

test('neither search finds a hidden model, or anything through one', async () => {
  const partial = await admin.signIn('editor', { Post: 'none', PostCount: 'none' })
  expect(await everywhere('loom', partial)).toEqual({ User: ['Loom'] })
  expect(await titles('User', 'weaving', partial)).toEqual([])
  expect((await partial.list('User', { 'filters.written.title': 'loom' })).status).toBe(403)
})

test('a table that does not answer holds up no other, and is let go of', async () => {
  await t.db.transaction(async ({ client }) => {
    await client.query('LOCK "Badge"')
    const leaving = new AbortController()
    const { body } = await fetch(`${admin.url}/api/pages/search?q=kiln`, {
      headers: { cookie: staff.cookie, accept: 'application/x-ndjson' },
      signal: leaving.signal,
    })
    const { value } = await body.pipeThrough(new TextDecoderStream()).getReader().read()
    expect(JSON.parse(value)).toMatchObject({ model: 'Tenant' })
    leaving.abort()
    await expect.poll(waiting).toBe(0)

    const { findings } = await staff.get('/pages/search', { q: 'kiln' })
    expect(findings).toMatchObject([{ model: 'Tenant' }, { model: 'Badge', isTooSlow: true }])
  })
})
