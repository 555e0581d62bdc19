import { beforeAll, beforeEach, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase()
const admin = useAdmin(t)
let holder: Client, other: Client, boss: Client
let id: string, line: string

beforeAll(async () => {
  await t.setClock('2030-01-01T10:00:00Z')
  ;[holder, other, boss] = [
    await admin.signIn('editor'),
    await admin.signIn('editor'),
    await admin.signIn(),
  ]
})
beforeEach(async () => {
  await t.setClock('2030-01-01T10:00:00Z')
  id = (await holder.create('Note', { title: 'Minutes' })).id
  line = (await holder.create('NoteLine', { note: id, text: 'First' })).id
})

const act = async (who: Client, action: string, body?: object) =>
  (await who.post(`Note/records/${id}/${action}`, body)).notice.type

test('others see the holder, and every write of theirs is refused', async () => {
  await act(holder, 'lock')
  expect((await other.show('Note', id)).params).toMatchObject({
    lockedBy: holder.email,
    lockedUntil: '2030-01-01T10:10:00.000Z',
  })
  const free = await other.create('Note', { title: 'Free', lines: [{ text: 'Elsewhere' }] })
  const elsewhere = (await other.list('NoteLine', { 'filters.note': free.id })).records[0]!.id
  const answers = [
    await other.edit('Note', id, { title: 'Mine' }),
    await other.post(`Note/records/${id}/appendLine`, { text: 'Mine' }),
    await other.post(`Note/records/${id}/delete`),
    await other.post(`Note/bulk/bulkDelete?recordIds=${free.id},${id}`),
    await other.post('NoteLine/actions/new', { note: id, text: 'Mine' }),
    await other.edit('NoteLine', line, { text: 'Mine' }),
    await other.edit('NoteLine', line, { note: free.id }),
    await other.edit('NoteLine', elsewhere, { note: id }),
    await boss.post(`NoteLine/records/${line}/delete`),
  ]
  const refusal = `${holder.email} is editing “Minutes”, which is locked until 10:10 (UTC).`
  expect(answers.map(({ notice }) => notice.message)).toEqual(answers.map(() => refusal))
  expect(answers[0]?.record.params.title).toBe('Mine')
  expect(await t.rows('SELECT text FROM "NoteLine" WHERE "noteId" = $1', [id])).toEqual([
    { text: 'First' },
  ])
})

test('appending keeps the lock and saving frees it', async () => {
  await act(holder, 'lock')
  expect(await act(holder, 'appendLine', { text: 'Second' })).toBe('success')
  expect(await act(other, 'lock')).toBe('error')
  expect((await holder.edit('Note', id, { title: 'Saved' })).record.params).toMatchObject({
    lockedBy: null,
    lineCount: 2,
  })
  expect(await act(other, 'lock')).toBe('success')
})

test('a forgotten lock lapses after exactly ten minutes', async () => {
  await act(holder, 'lock')
  await t.setClock('2030-01-01T10:09:59.999Z')
  expect(await act(other, 'lock')).toBe('error')
  await t.setClock('2030-01-01T10:10:00Z')
  expect(await act(other, 'lock')).toBe('success')
  expect(await act(holder, 'edit', { title: 'Too late' })).toBe('error')
})

test('of simultaneous takers exactly one wins', async () => {
  const results = await Promise.all([holder, other, boss].map((who) => act(who, 'lock')))
  expect(results.sort()).toEqual(['error', 'error', 'success'])
})

test('only the holder or an admin releases it, and a GET never does', async () => {
  await act(holder, 'lock')
  await boss.get(`Note/records/${id}/releaseLock`)
  await act(boss, 'releaseLock', { ownOnly: true })
  expect(await act(other, 'releaseLock')).toBe('error')
  expect((await other.show('Note', id)).params.lockedBy).toBe(holder.email)
  for (const who of [holder, boss]) {
    await act(holder, 'lock')
    expect((await who.post(`Note/records/${id}/releaseLock`)).record.params.lockedBy).toBeNull()
  }
})
