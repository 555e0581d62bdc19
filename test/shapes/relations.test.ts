import { expect, test } from 'vitest'
import { adminState } from '../../admin/shell/state.js'
import { withPrisma } from '../../src/storing/prisma.js'
import { useShapes } from './support.js'

const { t, staff } = useShapes()
const user = (name: string, values = {}) =>
  staff.create('User', { name, passwordHash: 'hidden-hash', ...values })
const titles = async (model: string, query: Record<string, string>) =>
  (await staff.list(model, query)).records.map(({ title }) => title)

test('self-relations and several relations between two models stay apart', async () => {
  const boss = await user('Boss')
  const worker = await user('Worker', { manager: boss.id })
  await staff.create('Post', { title: 'Draft', author: worker.id, reviewer: boss.id })
  expect(await titles('User', { 'filters.manager': boss.id })).toEqual(['Worker'])
  expect(await titles('Post', { 'filters.author': boss.id })).toEqual([])
  await staff.post(`User/records/${boss.id}/delete`)
  expect((await staff.list('Post')).records[0]?.params).toMatchObject({
    author: worker.id,
    reviewer: null,
  })
})

test('implicit many-to-many links are those that Prisma reads', async () => {
  const idol = await user('Idol')
  const fan = await user('Fan', { following: [idol.id] })
  const topics = [
    await staff.create('topic', { name: 'a, b' }),
    await staff.create('topic', { name: 'c' }),
  ]
  const post = await staff.create('Post', {
    title: 'Linked',
    author: fan.id,
    topics: topics.map(({ id }) => id),
  })
  await staff.edit('Post', post.id, { topics: [topics[0]!.id] })
  expect((await staff.show('User', idol.id)).populated['followers.0']?.title).toBe('Fan')
  const select = { following: { select: { name: true } }, written: { select: { topics: true } } }
  const read = await t.db.transaction((tx) =>
    withPrisma(
      tx,
      { datamodel: t.context.catalog.datamodel, model: 'User', defaultSchema: 'public' },
      (users) => users.update({ where: { id: fan.id }, data: {}, select }),
    ),
  )
  expect(read).toEqual({ following: [{ name: 'Idol' }], written: [{ topics: [{ name: 'a, b' }] }] })
})

test('an explicit many-to-many row is named by both its ends', async () => {
  const reader = await user('Reader')
  const post = await staff.create('Post', { title: 'Liked', author: reader.id })
  const like = await staff.create('Like', { user: reader.id, post: post.id })
  expect(like.title).toBe('Reader · Liked')
  expect((await staff.edit('Like', like.id, { stars: 5 })).record.params.stars).toBe(5)
  expect(
    (await staff.post('Like/actions/new', { user: reader.id, post: 999 })).record.errors,
  ).toHaveProperty('post')
})

test('a view is listed and opened, and never written', async () => {
  const { records } = await staff.list('PostCount', { 'filters.posts~~empty': 'true' })
  expect(records.map(({ title }) => title)).toEqual(['Idol'])
  expect((await staff.show('PostCount', records[0]!.id)).params).toEqual({
    name: 'Idol',
    posts: null,
  })
  expect((await staff.post('PostCount/actions/new', { name: 'x' })).status).toBe(403)
  expect((await staff.post(`PostCount/records/${records[0]!.id}/delete`)).status).toBe(403)
})

test('secrets reach the database and never come back, even as a key', async () => {
  const owner = await user('Secretive', { tokenCount: 3 })
  await t.rows(`UPDATE "User" SET "apiToken" = 'hidden-token' WHERE id = $1`, [owner.id])
  const session = await staff.create('Session', { sessionToken: 'hidden-session', user: owner.id })
  const answers = [
    owner,
    await staff.list('User'),
    await staff.list('Session'),
    await staff.get('User/actions/search/Secretive'),
    await staff.post('User/actions/new', { passwordHash: 'hidden-typed' }),
    await staff.edit('Session', session.id, { expires: '2030-01-01T00:00Z' }),
    await staff.edit('User', owner.id, { ...owner.params, name: 'Renamed' }),
    await staff.get(`User/records/${owner.id}/history`),
  ]
  expect(JSON.stringify(answers)).not.toContain('hidden-')
  expect(owner.params.tokenCount).toBe(3)
  for (const query of [
    { 'filters.passwordHash': 'h' },
    { 'filters.user.apiToken': 'h' },
    { sortBy: 'passwordHash' },
  ] as Record<string, string>[]) {
    expect([
      (await staff.list('User', query)).status,
      (await staff.list('Session', query)).status,
    ]).toEqual([400, 400])
  }
  expect(await titles('User', { q: 'hidden' })).toEqual([])
  expect(await t.rows('SELECT "passwordHash" FROM "User" WHERE id = $1', [owner.id])).toEqual([
    { passwordHash: 'hidden-hash' },
  ])
  expect((await staff.post(`Session/records/${session.id}/delete`)).notice.type).toBe('success')
})

test('the schema gives labels and help, and says what is left out', () => {
  const context = {
    ...t.context,
    staff: { id: 1, email: '', role: 'admin' as const, overrides: {} },
  }
  const { models } = adminState(context, '/admin')
  const fields = models.find(({ name }) => name === 'Defaults')?.fields
  expect(fields?.find(({ name }) => name === 'word')).toMatchObject({
    label: 'Word',
    help: 'Shown under the field.',
    required: false,
  })
  expect(t.context.catalog.notices).toEqual([
    expect.stringMatching(/^Post.area .*Unsupported/),
    expect.stringMatching(/^Post.legacy .*@ignore/),
    expect.stringMatching(/^Archive .*@@ignore/),
  ])
})
