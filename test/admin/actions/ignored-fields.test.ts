import { expect, test } from 'vitest'
import { useAdmin } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'

const t = useDatabase({
  emptyBeforeEach: true,
  setup: `INSERT INTO "User" (username, email) VALUES ('ann', 'a@example.org'), ('bo', 'b@example.org')`,
})
const admin = useAdmin(t)

test('a write is saved, and its answer names the unknown and the read-only fields', async () => {
  const staff = await admin.signIn()
  const values = { fullName: 'Ann', fulname: 'A', siteAccess: 'active', id: 7, invoices: [] }
  expect(await staff.edit('User', 1, values)).toMatchObject({
    ignored: ['fulname', 'siteAccess', 'id', 'invoices'],
    record: { id: '1', params: { fullName: 'Ann' } },
    notice: {
      type: 'success',
      message:
        '“Ann · ann” was saved. Ignored as unknown or read-only: fulname, siteAccess, id, invoices.',
    },
  })
  const added = await staff.post('Book/actions/new', { title: 'Walden', pages: 3, page: 4 })
  expect([added.notice.type, added.ignored]).toEqual(['success', ['page']])
})

test('an inline row’s field is named with its place', async () => {
  const staff = await admin.signIn()
  const { ignored } = await staff.edit('Profile', 1, { projects: [{ name: 'A', colour: 'red' }] })
  expect(ignored).toEqual(['projects.0.colour'])
})

test('a record that is sent back as it came has nothing ignored', async () => {
  const staff = await admin.signIn()
  const { params } = await staff.show('User', 1)
  const { notice, ignored } = await staff.edit('User', 1, {
    ...params,
    fullName: 'A',
    _base: params,
  })
  expect([notice.message, ignored]).toEqual(['“A · ann” was saved.', undefined])
})

test('a reference’s column counts, unless the reference is given otherwise', async () => {
  const staff = await admin.signIn()
  const add = async (values) => (await staff.post('Project/actions/new', values)).ignored
  expect(await add({ name: 'A', profileId: 1 })).toBeUndefined()
  expect(await add({ name: 'B', profileId: 1, profile: 2 })).toEqual(['profileId'])
})
