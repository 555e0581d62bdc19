import { beforeEach, describe, expect, test } from 'vitest'
import { purgeJob } from '../../jobs/purge.js'
import { createRecord, updateRecord } from '../../src/index.js'
import { renderMessage } from '../../src/mail/render.js'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { untilSomeoneWaits } from '../support/waiting.js'

const t = useDatabase({
  emptyBeforeEach: true,
  settings: { timeZone: 'America/New_York', publicUrl: 'https://club.example.org' },
  setup: `INSERT INTO "Food" (name, "expiresAt") VALUES ('Milk', '2026-03-08 07:00Z'), ('Rice', '2999-01-01Z')`,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn('editor')))

const items = [{ description: 'Tea', quantity: 2 }]
const lunch = { name: 'Lunch', wantedOn: '2026-03-08', items }
const titles = async (action: string, query = {}) =>
  (await staff.get(`Food/actions/${action}`, query)).records.map(({ title }) => title)
const purge = async () => (await admin.runner.start('purge', { startedBy: 'Test' })).finished

describe('food', () => {
  test('disappears everywhere the second it expires, and a filter finds it', async () => {
    await t.setClock('2026-03-08T06:59:59.999Z')
    await staff.create('Order', { ...lunch, foods: [1] })
    expect(await titles('list')).toEqual(['Milk', 'Rice'])
    await t.setClock('2026-03-08T07:00:00Z')
    expect([
      await titles('list'),
      await titles('list', { q: 'milk' }),
      await titles('search'),
    ]).toEqual([['Rice'], [], ['Rice']])
    expect((await staff.list('Food')).meta.total).toBe(1)
    expect((await staff.get('Food/records/1/show')).status).toBe(404)
    expect((await staff.show('Order', 1)).params.foods).toEqual([])
    const late = await staff.post('Order/actions/new', { ...lunch, foods: [1] })
    expect(late.record.errors.foods?.message).toBe('There is no such food.')
    expect(await titles('list', { 'filters.isExpired': true })).toEqual(['Milk'])
    expect((await staff.get('Food/records/1/show?hidden=true')).record.params.isExpired).toBe(true)
  })

  test('comes back, with its links, when its expiry is moved', async () => {
    await t.setClock('2026-03-01Z')
    await staff.create('Order', { ...lunch, foods: [1] })
    await t.setClock('2026-04-01Z')
    await staff.edit('Order', 1, { foods: [2] })
    await staff.edit('Food', 1, { expiresAt: '2026-04-02' })
    await purge()
    expect((await staff.show('Order', 1)).params).toMatchObject({ 'foods.0': 1, 'foods.1': 2 })
  })

  test('is viewed as of another instant', async () => {
    await t.setClock('2026-03-01Z')
    expect(await titles('list', { asOf: '2026-03-08T01:59:59' })).toEqual(['Milk', 'Rice'])
    expect(await titles('list', { asOf: '2026-03-08T03:00', 'filters.isExpired': true })).toEqual([
      'Milk',
    ])
  })

  test('is purged the second its grace time ends', async () => {
    await t.setClock('2026-03-15T06:59:59.999Z')
    expect((await purge()).counts).toEqual({})
    await t.setClock('2026-03-15T07:00:00Z')
    expect((await purge()).counts).toEqual({ purged: 1 })
    expect(await t.rows('SELECT name FROM "Food"')).toEqual([{ name: 'Rice' }])
  })

  test('survives a purge that races the move of its expiry', async () => {
    await t.setClock('2026-04-01Z')
    let running: ReturnType<typeof purge> | undefined
    await t.db.transaction(async ({ client }) => {
      await client.query(`UPDATE "Food" SET "expiresAt" = '2026-05-01' WHERE id = 1`)
      running = purge()
      await untilSomeoneWaits(t)
    })
    expect((await running)?.errors).toEqual([])
    expect(await titles('list')).toEqual(['Milk', 'Rice'])
  })

  test('is not scanned by a purge with nothing due', async () => {
    await t.rows(`INSERT INTO "Food" (name, "expiresAt")
      SELECT n, now() + n * interval '1 hour' FROM generate_series(1, 20000) n; ANALYZE "Food"`)
    await t.setClock('2026-01-01Z')
    const scans = await t.db.transaction(async (db) => {
      const read = async () =>
        (
          await db.client.query(
            `SELECT seq_tup_read::int + idx_tup_fetch::int AS rows FROM pg_stat_xact_user_tables WHERE relname = 'Food'`,
          )
        ).rows[0].rows
      const before = await read()
      const quiet = () => undefined
      await purgeJob.run({
        ...t.context,
        db,
        signal: new AbortController().signal,
        count: quiet,
        progress: quiet,
        problem: quiet,
      })
      return (await read()) - before
    })
    expect(scans).toBeLessThan(10)
  })
})

describe('an order', () => {
  test.each([
    [[], 'Add at least one row.'],
    [{ description: 'Tea' }, 'Give a list of rows, each with description and quantity.'],
    [
      [...items, { description: ' ', quantity: 0 }],
      'Row 2, description: This field is required. Row 2, quantity: Enter 1 or more.',
    ],
    [
      [{ description: 'Tea', quantity: 1.5 }],
      expect.stringContaining('Row 1, quantity: Enter a whole number'),
    ],
    [[{ description: 'Tea', qty: 3 }], 'Row 1, "qty": There is no such column.'],
  ])('refuses the items %j', async (given, message) => {
    const { record } = await staff.post('Order/actions/new', { ...lunch, items: given })
    expect(record.errors).toEqual({ items: { message } })
  })

  test('has valid items and its delivery, whoever writes it', async () => {
    const insert = (json: unknown) =>
      t.rows(`INSERT INTO "Order" (name, "wantedOn", items) VALUES ('Tea', '2026-03-08', $1)`, [
        JSON.stringify(json),
      ])
    for (const bad of [
      {},
      [1],
      [{ description: 'Tea' }],
      [{ description: 'Tea', quantity: '2' }],
    ]) {
      await expect(insert(bad)).rejects.toThrow('Order_items_check')
    }
    await insert(items)
    await t.rows(`UPDATE "Order" SET "wantedOn" = '2026-03-09'`)
    expect(await t.rows('SELECT "dueOn" FROM "Delivery"')).toEqual([{ dueOn: '2026-03-09' }])
  })

  test('is summed by day from the organisation’s today, empty days included', async () => {
    for (const wantedOn of ['2026-03-06', '2026-03-07', '2026-03-07', '2026-03-13', '2026-03-14']) {
      await staff.create('Order', {
        ...lunch,
        wantedOn,
        items: [...items, { description: 'Bun', quantity: '3' }],
      })
    }
    await t.setClock('2026-03-08T04:59:59Z')
    const content = await t.context.catalog.panels
      .find(({ name }) => name === 'deliveries')!
      .load(t.context)
    expect(content?.table?.rows.map(([, ...sums]) => sums)).toEqual([
      [2, 10],
      ...Array(5).fill([0, 0]),
      [1, 5],
    ])
    expect(content?.table?.rows[0]?.[0]).toMatchObject({ value: { date: '2026-03-07' } })
  })
})

describe('alerts', () => {
  const queued = () =>
    t.rows<{ kind: string; payload: unknown; recipient: string }>(
      'SELECT * FROM duebook.outbox ORDER BY id',
    )
  const messages = async () =>
    Promise.all((await queued()).map((row) => renderMessage(t.context, row)))
  const subjects = async () => (await messages()).map((message) => message?.subject)

  test('are one "new" for a creation, and one "edited" for each save that changes something', async () => {
    await staff.create('Order', { ...lunch, foods: [2] })
    expect(await messages()).toMatchObject([
      {
        subject: 'New order: Lunch',
        text: '“Lunch” was added.\nhttps://club.example.org/admin/resources/Order/records/1/show\n',
      },
    ])
    await staff.edit('Order', 1, {
      ...lunch,
      items: [{ description: 'Tea', quantity: '2' }],
      foods: [2],
      delivery: [{ _id: 1, dueOn: lunch.wantedOn }],
    })
    expect(await subjects()).toHaveLength(1)
    await staff.edit('Order', 1, {
      wantedOn: '2026-03-09',
      foods: [],
      delivery: [{ _id: 1, dueOn: '2026-03-10' }],
    })
    await staff.edit('Order', 1, { delivery: [{ _id: 1, dueOn: '2026-03-11' }] })
    await staff.edit('Food', 2, { orders: [1] })
    await staff.edit('Food', 2, { name: 'Brown rice' })
    expect(await subjects()).toEqual(['New order: Lunch', ...Array(3).fill('Edited order: Lunch')])
    await staff.post('Order/records/1/delete')
    expect(await subjects()).toHaveLength(4)
  })

  test('reach only staff who may see orders', async () => {
    const viewer = await admin.signIn('viewer')
    await admin.signIn('editor', { Order: 'none' })
    await staff.create('Order', lunch)
    expect((await queued()).map(({ recipient }) => recipient).sort()).toEqual([
      staff.email,
      viewer.email,
    ])
    await t.rows('UPDATE duebook.staff SET is_disabled = true WHERE email = $1', [viewer.email])
    expect((await subjects()).sort()).toEqual(['New order: Lunch', undefined])
  })

  test('are one for all the saves of a transaction', async () => {
    const saveMany = (count: number) =>
      t.db.transaction(async (db) => {
        for (let n = 0; n < count; n++) {
          const { id } = await createRecord({ ...t.context, db }, 'Order', lunch)
          await updateRecord({ ...t.context, db }, 'Order', id, { name: 'Supper' })
        }
      })
    for (const count of [1, 3, 21]) await saveMany(count)
    expect(await subjects()).toEqual([
      'New order: Supper',
      '3 new orders',
      'More than 20 new or edited orders',
    ])
  })
})
