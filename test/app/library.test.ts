import { beforeEach, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  emptyBeforeEach: true,
  setup: `INSERT INTO "Book" (title, pages, "shelfCode") VALUES ('Walden', 352, 'A-1'), ('Emma', 474, 'A-2')`,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn('editor')))

const titles = async (query = {}) =>
  (await staff.list('Book', { sortBy: 'id', ...query })).records.map(({ title }) => title)
const add = (shelfCode: string) =>
  staff.post('Book/actions/new', { title: 'New', pages: 1, shelfCode })

test('a deleted book is hidden but kept, also when deleted again, and can be restored', async () => {
  await t.setClock('2026-01-01T00:00Z')
  await staff.post('Book/records/1/delete')
  await t.setClock('2026-01-02T00:00Z')
  await staff.post('Book/records/1/delete')
  expect([await titles(), await titles({ 'filters.isDeleted': true })]).toEqual([
    ['Emma'],
    ['Walden'],
  ])
  expect((await staff.get('Book/records/1/show')).status).toBe(404)
  const { params, recordActions } = (await staff.get('Book/records/1/show?hidden=true')).record
  expect(params.deletedAt).toBe('2026-01-01T00:00:00.000Z')
  expect(
    recordActions.map(({ name }) => name).filter((name) => /^(delete|restore)$/.test(name)),
  ).toEqual(['restore'])
  expect((await (await admin.signIn('viewer')).post('Book/records/1/restore')).status).toBe(403)
  expect((await staff.post('Book/records/1/restore')).notice.message).toBe('Restored “Walden”.')
  expect((await staff.post('Book/records/1/restore')).notice.message).toBe(
    '“Walden” is not deleted.',
  )
  expect(await titles()).toEqual(['Walden', 'Emma'])
})

test('a shelf code is unique whatever its case, also for two writers at once', async () => {
  expect((await add('a-1')).record.errors).toEqual({
    shelfCode: { message: 'Another book already has this shelf code.' },
  })
  const answers = await Promise.all([add('b-1'), add('B-1')])
  expect(answers.map(({ notice }) => notice.type).sort()).toEqual(['error', 'success'])
})

test('a deleted book gives up its code, and a restore that clashes restores nothing', async () => {
  await staff.post('Book/bulk/bulkDelete?recordIds=1,2')
  const { record } = await add('a-2')
  const restore = async () => (await staff.post('Book/bulk/restore?recordIds=1,2')).notice.message
  expect(await restore()).toBe(
    '“Emma” cannot come back, so nothing was restored. Another book already has this shelf code.',
  )
  expect(await titles()).toEqual(['New'])
  await staff.edit('Book', record.id, { shelfCode: 'A-3' })
  expect(await restore()).toBe('Restored 2 books.')
})
