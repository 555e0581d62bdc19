import { expect, test } from 'vitest'
import { useShapes } from '../shapes/support.js'

const { t, admin, staff } = useShapes()
const criteria = { filters: { 'date~~from': ['today'], 'date~~to': ['today+7'] }, sortBy: 'date' }
const save = (who, body, model = 'Everything') =>
  who.post(`${model}/actions/saveFilter`, { criteria, ...body })
const listed = async (who, model = 'Everything') =>
  (await who.get(`${model}/actions/savedFilters`)).savedFilters
const names = async (who, model?) => (await listed(who, model)).map(({ name }) => name)

test('a filter is its owner’s alone unless shared, and only they or an admin change it', async () => {
  const [viewer, editor] = [await admin.signIn('viewer'), await admin.signIn('editor')]
  const own = await save(viewer, { name: 'Mine' })
  const shared = await save(viewer, { name: 'Ours', isShared: true })
  expect([await names(viewer), await names(editor), await names(staff)]).toEqual([
    ['Mine', 'Ours'],
    ['Ours'],
    ['Ours'],
  ])
  expect((await listed(editor))[0]).toMatchObject({
    criteria,
    owner: viewer.email,
    mayChange: false,
    problem: null,
  })
  expect((await save(viewer, { name: ' mine' })).record.errors.name.message).toContain(
    'already have',
  )
  for (const [who, { id }, status] of [
    [editor, shared, 403],
    [editor, own, 404],
    [staff, own, 404],
  ]) {
    expect((await save(who, { id, name: 'Taken' })).status).toBe(status)
    expect((await who.post('Everything/actions/deleteFilter', { id })).status).toBe(status)
  }

  await t.rows('DELETE FROM duebook.staff WHERE email = $1', [viewer.email])
  expect(await t.rows('SELECT name, owner_id FROM duebook.saved_filters')).toEqual([
    { name: 'Ours', owner_id: null },
  ])
  await staff.post('Everything/actions/deleteFilter', { id: shared.id })
  expect(await names(editor)).toEqual([])
})

test.each([
  [{ name: '' }, 'Give the filter a name'],
  [{ name: 'a\0b' }, 'one line'],
  [{ criteria: undefined }, 'must be an object'],
  [{ criteria: { sql: 'TRUE' } }, 'must be an object'],
  [{ criteria: { filters: { int: { gt: 5 } } } }, 'must be an object'],
  [{ criteria: { filters: { gone: '1' } } }, 'no field named "gone"'],
  [{ criteria: { filters: { int: 'five' } } }, 'is not valid'],
  [{ criteria: { filters: { text: 'x'.repeat(7000) } } }, 'too long'],
  [{ criteria: { filters: { text: '\ud800' } } }, /./],
  [{ criteria: { sortBy: 'json' } }, 'cannot be sorted'],
  [{ assignment: { field: 'int', value: 'five' } }, 'whole number'],
  [{ assignment: { field: 'int' } }, 'Choose the value'],
  [{ assignment: { field: 'updatedAt', value: 'x' } }, 'cannot be filled in'],
  [{ assignment: 'int' }, 'needs a field'],
])('bad input %# is refused with its cause', async (body, message) => {
  const { notice, status } = await save(staff, { name: 'Bad', ...body })
  expect([status, notice.type]).toEqual([200, 'error'])
  expect(notice.message).toMatch(message)
  expect(await names(staff)).not.toContain('Bad')
})

test('one that names a field which has gone says so', async () => {
  await t.rows(`INSERT INTO duebook.saved_filters (model, name, is_shared, criteria) VALUES
    ('Team', 'Old', true, '{"filters": {"colour": ["red"]}}'), ('Team', 'Worse', true, '[]')`)
  expect((await listed(staff, 'Team')).map(({ problem }) => problem)).toEqual([
    'This filter no longer works. Team has no field named "colour".',
    expect.stringContaining('no longer works'),
  ])
})

test('a shared one that looks into a hidden model is hidden too', async () => {
  await save(
    staff,
    { name: 'By Ada', isShared: true, criteria: { filters: { 'author.name': 'ada' } } },
    'Post',
  )
  expect(await names(await admin.signIn('editor', { User: 'none' }), 'Post')).toEqual([])
  expect(await names(await admin.signIn('viewer'), 'Post')).toEqual(['By Ada'])
})

test('an assignment works with composite keys and references, and a reused key starts afresh', async () => {
  await t.rows(`INSERT INTO "other place"."Tenant" VALUES ('a', 1), ('b', 2);
    INSERT INTO "Team" VALUES ('a', 'x', NULL), ('b', 'x', NULL); INSERT INTO "Seat" ("tenantCode") VALUES ('b'), ('a')`)
  const team = (await staff.list('Team', { 'filters.tenant': 'a' })).records[0].id
  const all = { name: 'All', criteria: {} }
  await save(staff, { ...all, assignment: { field: 'motto', value: 'Go' } }, 'Team')
  await save(staff, { ...all, assignment: { field: 'team', value: team } }, 'Seat')
  const run = async () => (await admin.runner.start('assignments', { startedBy: 'Test' })).finished
  expect(await run()).toMatchObject({
    summary: 'Filled in the motto of 2 teams and the team of 1 seat.',
    errors: [{ message: expect.stringContaining('does not belong together'), link: { id: '1' } }],
  })
  await t.rows(`DELETE FROM "Team" WHERE "tenantCode" = 'b'`)
  await staff.create('Team', { tenant: 'b', slug: 'x' })
  expect((await run()).summary).toBe('Filled in the motto of 1 team.')
})
