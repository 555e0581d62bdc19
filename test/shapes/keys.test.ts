import { expect, test } from 'vitest'
import { useShapes } from './support.js'

const { t, staff } = useShapes()
let serial = 0
const tenant = (code: string) => staff.create('Tenant', { code, serial: ++serial })

async function editAndDelete(model: string, id: string, values: object) {
  expect((await staff.edit(model, id, values)).record.params).toMatchObject(values)
  expect((await staff.list(model)).records.map((record) => record.id)).toContain(id)
  expect(
    (await staff.post(`${model}/bulk/bulkDelete?recordIds=${encodeURIComponent(id)}`)).notice.type,
  ).toBe('success')
  expect((await staff.get(`${model}/records/${encodeURIComponent(id)}/show`)).status).toBe(404)
}

test.each([
  'plain',
  'a,b',
  'a/b?c#d',
  '..',
  '100%',
  '~WyJhIl0',
  ' spaced ',
  'Ünï😀',
  '{"x"}',
  'a\\b|c',
])('natural and composite keys may hold %j', async (code) => {
  const owner = await tenant(code)
  const team = await staff.create('Team', { tenant: owner.id, slug: code })
  expect([owner.params.code, team.populated.tenant?.title]).toEqual([code, code])
  await editAndDelete('Team', team.id, { motto: 'Onwards' })
  await editAndDelete('Tenant', owner.id, { serial: ++serial })
})

test('a key of instants, dates, enums, bytes and decimals works', async () => {
  const key = {
    takenAt: '2026-01-01T00:00:00.000001Z',
    day: '2026-01-01',
    mood: 'SO_SO',
    digest: '\\x00ff',
    amount: '1.5',
  }
  await staff.create('Reading', { ...key, takenAt: '2026-01-01T00:00:00.000Z' })
  const { id, params } = await staff.create('Reading', key)
  expect(params).toMatchObject(key)
  await editAndDelete('Reading', id, { remark: 'Exact' })
})

test('a key is given once, and an id in the body redirects nothing', async () => {
  const { id } = await tenant('fixed')
  expect((await staff.edit('Tenant', id, { code: 'moved' })).record.errors).toHaveProperty('code')
  expect(
    (await staff.post('Tenant/actions/new', { code: 'fixed', serial: 999 })).record.errors,
  ).toHaveProperty('code')
  const [one, other] = [await staff.create('Everything', {}), await staff.create('Everything', {})]
  await staff.edit('Everything', one.id, { id: other.id, text: 'Mine' })
  expect((await staff.show('Everything', other.id)).params.text).toBeNull()
})

test('a primary key may be a foreign key', async () => {
  const owner = await tenant('one-to-one')
  const detail = await staff.create('Detail', { tenant: owner.id })
  expect(
    (await staff.post('Detail/actions/new', { tenant: owner.id })).record.errors,
  ).toHaveProperty('tenant')
  await editAndDelete('Detail', detail.id, { motto: 'Only one' })
})

test('a model with only a unique constraint may refer to another unique column', async () => {
  const owner = await tenant('by-serial')
  const badge = await staff.create('Badge', { label: 'gold', tenant: owner.id })
  expect(await t.rows('SELECT "tenantSerial" FROM "Badge"')).toEqual([{ tenantSerial: serial }])
  expect((await staff.list('Badge', { 'filters.tenant': owner.id })).meta.total).toBe(1)
  await editAndDelete('Badge', badge.id, { tenant: null })
})

test('a composite foreign key shares a column with another, and blocks a delete', async () => {
  const [own, other] = [await tenant('own'), await tenant('other')]
  const team = await staff.create('Team', { tenant: own.id, slug: 'a' })
  const foreign = await staff.create('Team', { tenant: other.id, slug: 'b' })
  const seat = await staff.create('Seat', { tenant: own.id, team: team.id })
  expect(seat.params.team).toBe(team.id)
  expect((await staff.edit('Seat', seat.id, { team: foreign.id })).record.errors).toHaveProperty(
    'team',
  )
  expect((await staff.post(`Team/records/${team.id}/delete`)).notice.message).toContain('1 seat')
  await editAndDelete('Seat', seat.id, { team: null, tenant: own.id })
})
