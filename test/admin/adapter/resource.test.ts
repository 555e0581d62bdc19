import { Filter, ValidationError } from 'adminjs'
import { expect, test } from 'vitest'
import { prismaPackage } from '../../../admin/adapter/prisma-package.js'
import { useShop } from './shop.js'

let work
const handler = async (_request, _response, { _admin }) => ({
  result: await work(_admin.findResource('Tool'), _admin),
})
const shop = useShop({ pages: { run: { handler } } })

/** Runs `code` as a plugin would, in a request and with no context. */
async function asPlugin(code, client = shop.staff) {
  work = code
  const answer = await client.post('/pages/run')
  return answer.status === 200 ? answer.result : answer
}

test('it is @adminjs/prisma’s, with a property for each field', async () => {
  const found = await asPlugin((tools) => ({
    isStock: tools instanceof prismaPackage.Resource,
    ids: tools.properties().flatMap((one) => (one.isId() ? one.name() : [])),
    shelf: [tools.property('shelf').reference(), tools.property('shelf').foreignColumnName()],
    types: ['count', 'boughtOn', 'meta'].map((name) => tools.property(name).type()),
    absent: [tools.property('shelfId'), tools.property('nothing')],
  }))
  expect(found).toEqual({
    isStock: true,
    ids: ['id'],
    shelf: ['Shelf', 'shelfId'],
    types: ['number', 'date', 'mixed'],
    absent: [null, null],
  })
})

test('find, count, findOne and findMany take AdminJS’s filter and sort', async () => {
  const found = await asPlugin(async (tools) => {
    const names = (records) => records.map((record) => record.get('name'))
    const by = (filters) => new Filter(filters, tools)
    return [
      names(await tools.find(by({}), { sort: { sortBy: 'count', direction: 'desc' } })),
      names(await tools.find(by({ shelf: 1 }), { limit: 1, offset: 1, sort: { sortBy: 'name' } })),
      names(await tools.find(by({ 'count~~from': 2 }), {})),
      names(await tools.findMany([2, 9])),
      [await tools.count(by({ name: 'ax' })), await tools.count(null), await tools.findOne(9)],
    ]
  })
  expect(found).toEqual([['Saw', 'Axe'], ['Saw'], ['Saw'], ['Saw'], [1, 2, null]])
})

test('a write keeps every digit, and brings rollups and history', async () => {
  const values = { price: '12345678901234567890.0123456789', serial: 9007199254740993n }
  await asPlugin(async (tools) => {
    const made = await tools.create({
      name: 'Awl',
      shelf: 1,
      count: 4,
      'tags.0': 'a',
      meta: { n: 1 },
    })
    const record = await tools.findOne(made.id)
    await record.update({ ...values, boughtOn: new Date('2024-02-29'), 'meta.m': [2], id: 1 })
    expect([record.get('meta'), record.get('meta.m')]).toEqual([{ n: 1, m: [2] }, [2]])
    await tools.delete(2)
  })
  expect(
    await shop.t.rows(
      'SELECT name, price, serial, "boughtOn", meta, tags FROM "Tool" WHERE id = 3',
    ),
  ).toEqual([
    {
      ...values,
      name: 'Awl',
      serial: '9007199254740993',
      boughtOn: '2024-02-29',
      meta: { n: 1, m: [2] },
      tags: ['a'],
    },
  ])
  expect(await shop.column('price')).toEqual([null, values.price])
  expect((await shop.staff.show('Shelf', 1)).params.total).toBe(5)
  const entries = await shop.t.rows('SELECT kind, actor FROM duebook.history ORDER BY id')
  expect(entries).toEqual(
    ['add', 'edit', 'delete'].map((kind) => ({ kind, actor: shop.staff.email })),
  )
})

test('save writes only what was set', async () => {
  await asPlugin(async (tools) => {
    const record = await tools.findOne(1)
    await tools.update(1, { name: 'Adze' })
    record.set('count', '')
    await record.save()
  })
  expect(await shop.t.rows('SELECT name, count FROM "Tool" WHERE id = 1')).toEqual([
    { name: 'Adze', count: null },
  ])
})

test('bad values are a ValidationError', async () => {
  const found = await asPlugin(async (tools) => [
    await tools
      .create({ count: 'x' })
      .catch((error) => error instanceof ValidationError && Object.keys(error.propertyErrors)),
    (await (await tools.findOne(1)).update({ name: '' })).errors,
  ])
  expect(found).toEqual([['name', 'count'], { name: { message: 'This field is required.' } }])
})

test('rights, locks and the rule that only a POST writes bind it', async () => {
  const rename = async (tools) => (await (await tools.findOne(1)).update({ name: 'X' })).baseError
  expect(await asPlugin(rename, await shop.admin.signIn('viewer'))).toMatchObject({ status: 403 })
  const blind = await shop.admin.signIn('editor', { Tool: 'none' })
  expect(await asPlugin((tools) => tools.find(null, {}), blind)).toMatchObject({ status: 403 })
  work = rename
  expect((await shop.staff.get('/pages/run')).status).toBe(403)
  await (await shop.admin.signIn('editor')).post('Tool/records/1/lock')
  expect(await asPlugin(rename)).toEqual({ message: expect.stringContaining('@example.org') })
  expect(await shop.column('name')).toEqual(['Axe', 'Saw'])
})

test('a key of several columns works, and no secret is read', async () => {
  const found = await asPlugin(async (tools, admin) => {
    const [slot] = await admin.findResource('Slot').find(null, {})
    await slot.update({ note: 'Edge' })
    return [
      (await admin.findResource('Slot').findOne(slot.id())).get('note'),
      (await tools.findOne(1)).params,
    ]
  })
  expect(found[0]).toBe('Edge')
  expect(found[1]).toMatchObject({ name: 'Axe', shelf: 1 })
  expect(found[1]).not.toHaveProperty('password')
})
