import { beforeAll, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { withQueryCount } from '../support/queries.js'

const t = useDatabase()
const admin = useAdmin(t)
let staff: Client
beforeAll(async () => void (staff = await admin.signIn()))

async function profileOf(username: string) {
  const user = await staff.create('User', { username, email: `${username}@example.org` })
  return (await staff.list('Profile', { 'filters.user': user.id })).records[0]!
}

test('a user has one profile however they were inserted, and it goes with them', async () => {
  const profile = await profileOf('form')
  await t.rows(`INSERT INTO "User" (username, email) VALUES ('sql1', 'a@b'), ('sql2', 'a@b')`)
  const counts = () =>
    t.rows(
      `SELECT count(*)::int AS users, count(p.id)::int AS profiles FROM "User" u FULL JOIN "Profile" p ON p."userId" = u.id`,
    )
  expect(await counts()).toEqual([{ users: 3, profiles: 3 }])
  expect((await staff.post(`Profile/records/${profile.id}/delete`)).status).toBe(403)
  expect((await staff.post(`User/records/${profile.params.user}/delete`)).notice.type).toBe(
    'success',
  )
  expect(await counts()).toEqual([{ users: 2, profiles: 2 }])
})

test('"Create missing profiles" repairs older data, and only on POST', async () => {
  await t.rows(`DELETE FROM "Profile"`)
  await staff.get('Profile/actions/createMissingProfiles')
  expect((await staff.post('Profile/actions/createMissingProfiles')).notice.message).toBe(
    'Created 2 profiles.',
  )
  expect((await staff.post('Profile/actions/createMissingProfiles')).notice.message).toBe(
    'Every member has a profile.',
  )
})

test('a username is unique whatever its case, and the typed values come back', async () => {
  await profileOf('Taken')
  const { record } = await staff.post('User/actions/new', {
    username: 'tAKEN',
    email: 'x@example.org',
  })
  expect(record.errors).toEqual({
    username: { message: expect.stringContaining('already has this username') },
  })
  expect(record.params).toEqual({ username: 'tAKEN', email: 'x@example.org' })
})

test.each([
  ['bio', 500],
  ['location', 30],
  ['phone', 32],
  ['twitterHandle', 20],
])('%s takes %i characters', async (field, most) => {
  const { id } = await profileOf(field)
  expect((await staff.edit('Profile', id, { [field]: '😀'.repeat(most) })).notice.type).toBe(
    'success',
  )
  const { record } = await staff.edit('Profile', id, { [field]: 'x'.repeat(most + 1) })
  expect(record.errors[field]?.message).toBe(
    `Use at most ${most} characters. This has ${most + 1}.`,
  )
})

test('the profile list counts, sorts and searches in a fixed number of queries', async () => {
  await t.rows(`
    INSERT INTO "User" (username, email) SELECT 'many' || n, 'a@b' FROM generate_series(1, 60) n;
    INSERT INTO "Project" ("profileId", name) SELECT p.id, n FROM "Profile" p JOIN "User" u ON u.id = p."userId", generate_series(1, 3) n WHERE username = 'many7';
    INSERT INTO "Tag" ("profileId", name) SELECT "profileId", name FROM "Project" WHERE name <> '1'`)
  const counting = (sortBy: string, direction: string, perPage: number) =>
    withQueryCount(() => staff.list('Profile', { q: 'MANY', sortBy, direction, perPage }))
  const few = await counting('projectCount', 'desc', 2)
  const all = await counting('username', 'asc', 60)
  expect(all.queries).toBe(few.queries)
  expect(few.records[0]?.params).toMatchObject({ username: 'many7', projectCount: 3, tagCount: 2 })
  expect(few.meta.total).toBe(60)
  expect(all.records.slice(0, 2).map(({ title }) => title)).toEqual(['many1', 'many10'])
})

test('an address that mail could not be sent to is refused', async () => {
  for (const email of ['ann@example..org', 'ann@example.org.', 'mailto:ann@example.org']) {
    const { record } = await staff.post('User/actions/new', { username: 'ann', email })
    expect(record.errors.email?.message, email).toMatch(/^Enter an e-mail address/)
  }
})
