import { beforeAll, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  setup: `INSERT INTO "User" (username, email) SELECT 'user' || n, 'a@b' FROM generate_series(1, 5) n`,
})
const admin = useAdmin(t)
let staff: Client
beforeAll(async () => void (staff = await admin.signIn('editor')))

const namesIn = async (table: string, profile: number) =>
  (await t.rows(`SELECT name FROM "${table}" WHERE "profileId" = $1 ORDER BY id`, [profile])).map(
    ({ name }) => name,
  )

test('inline rows are added, edited and removed with their parent', async () => {
  await staff.edit('Profile', 1, {
    bio: 'Hi',
    projects: [{ name: 'A' }, { name: 'B' }],
    'tags.0.name': 'T',
  })
  expect([await namesIn('Project', 1), await namesIn('Tag', 1)]).toEqual([['A', 'B'], ['T']])
  const projects = [{ name: 'A' }, { _id: '1', _delete: true }, { _id: '2', name: 'C' }]
  expect((await staff.edit('Profile', 1, { projects })).notice.type).toBe('success')
  expect(await namesIn('Project', 1)).toEqual(['C', 'A'])
})

test('an error marks its own row, and nothing is saved', async () => {
  const projects = [
    { name: 'Good' },
    { name: 'Good' },
    { name: 'Red', color: 'red' },
    { _id: '2', name: 'Stolen' },
  ]
  const { record } = await staff.edit('Profile', 2, {
    bio: 'Lost?',
    projects,
    tags: [{ name: '' }],
  })
  expect(record.errors).toEqual({
    'projects.1.name': { message: 'Another project of this profile already has this name.' },
    'projects.2.color': { message: expect.stringContaining('three or six hex digits') },
    'projects.3': { message: 'This project belongs to another record.' },
    'tags.0.name': { message: 'This field is required.' },
  })
  expect(record.params.bio).toBe('Lost?')
  expect([await namesIn('Project', 2), (await staff.show('Profile', 2)).params.bio]).toEqual([
    [],
    null,
  ])
})

test('a colour defaults to #fff and takes only hex digits', async () => {
  const { id, params } = await staff.create('Project', { profile: 3, name: 'Colours' })
  expect(params).toMatchObject({ color: '#fff', profile: 3 })
  for (const color of ['#A1b', '#00ff00'])
    expect((await staff.edit('Project', id, { color })).record.errors).toEqual({})
  for (const color of ['fff', '#ffff', '#ggg', '#fff\n', '', null]) {
    expect((await staff.edit('Project', id, { color })).record.errors).toHaveProperty('color')
  }
})

test('a task takes only the tags of its profile, in the picker and in the database', async () => {
  const project = (await staff.create('Project', { profile: 4, name: 'Tags' })).id
  const own = await staff.create('Tag', { profile: 4, name: 'own' })
  const foreign = await staff.create('Tag', { profile: 5, name: 'foreign' })
  const picker = await staff.get('Tag/actions/search', {
    for: 'Task.tags',
    values: JSON.stringify({ project }),
  })
  expect(picker.records.map(({ title }) => title)).toEqual(['own'])
  const task = await staff.create('Task', { project, name: 'Tagged', tags: [own.id] })
  expect(task.populated['tags.0']?.title).toBe('own')
  expect((await staff.edit('Task', task.id, { tags: [foreign.id] })).record.errors).toHaveProperty(
    'tags',
  )
  expect((await staff.edit('Tag', own.id, { profile: 5 })).record.errors).toHaveProperty('profile')
  const other = (await staff.create('Project', { profile: 5, name: 'Other' })).id
  expect((await staff.edit('Task', task.id, { project: other })).record.errors).toHaveProperty(
    'tags',
  )
  expect(
    (await staff.edit('Task', task.id, { project: other, tags: [foreign.id] })).record.errors,
  ).toEqual({})
})

test('subtasks cannot form a cycle, even through two moves at once', async () => {
  const project = (await staff.create('Project', { profile: 4, name: 'Cycles' })).id
  const one = await staff.create('Task', { project, name: 'One' })
  const two = await staff.create('Task', { project, name: 'Two' })
  expect((await staff.edit('Task', one.id, { parent: one.id })).record.errors).toHaveProperty(
    'parent',
  )
  const answers = await Promise.all([
    staff.edit('Task', one.id, { parent: two.id }),
    staff.edit('Task', two.id, { parent: one.id }),
  ])
  expect(answers.map(({ notice }) => notice.type).sort()).toEqual(['error', 'success'])
})

test('completing a task stamps it and raises the interaction once', async () => {
  await t.setClock('2030-01-02T03:04:05Z')
  staff = await admin.signIn('editor')
  const project = (await staff.create('Project', { profile: 3, name: 'Done' })).id
  const { id } = await staff.create('Task', { project, name: 'Click twice' })
  await Promise.all([1, 2, 3].map(() => staff.post(`Task/records/${id}/complete`)))
  expect((await staff.show('Task', id)).params.completedAt).toBe('2030-01-02T03:04:05.000Z')
  await staff.edit('Task', id, { completedAt: null })
  await staff.post(`Task/records/${id}/complete`)
  expect((await staff.show('Profile', 3)).params.interaction).toBe(1)
})
