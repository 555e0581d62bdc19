import { beforeEach, describe, expect, test } from 'vitest'
import { billBatch, type Turn } from '../../../src/app/billing/run/batch.js'
import { sql, type Sql } from '../../../src/database/sql.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const club = clubOn(t)

async function joinMany(count: number) {
  await t.rows(`
    INSERT INTO "User" (username, email) SELECT 'u' || n, n || '@example.org' FROM generate_series(1, ${count}) n;
    INSERT INTO "Membership" ("userId", "planId", "startsOn")
    SELECT id, ${await club.plan()}, '2024-01-01' FROM "User" ORDER BY id`)
}

test('batches that overlap are numbered in order, and one that fails holds up no other', async () => {
  await joinMany(8500)
  const planId = await club.plan({ price: '99999999999999999999', taxPercent: 20 })
  await t.rows(`UPDATE "Membership" SET "planId" = ${planId} WHERE id = 8400`)
  expect(await club.bill('2024-01-01')).toMatchObject({
    issued: 8499,
    problems: ['The membership of u8400 was not billed. The amount is too large.'],
  })
  const order = await club.column('SELECT "membershipId" FROM "Invoice" ORDER BY number')
  expect(order).toEqual(
    await club.column('SELECT id FROM "Membership" WHERE id <> 8400 ORDER BY 1'),
  )
  expect(await club.faults()).toEqual([])
})

const claim = { where: sql`true`, through: sql`'2024-01-01'::date` }

describe('a batch that has inserted its invoices while the one before is still writing', () => {
  /** The second of three batches is held up before it posts. Gives how the last two ended. */
  async function follow(whileHeld: () => Promise<unknown>) {
    await joinMany(3)
    const start = (id: number, after?: Turn) => {
      let ended
      const turn = new Promise<Turn>((onTurn) => {
        ended = billBatch(club.at('2024-01-01'), { ...claim, ids: [id], after, onTurn })
      })
      return { turn, ended }
    }
    const first = start(1)
    await first.ended
    const { endings } = await t.db.transaction(async (db) => {
      await db.execute(sql`SELECT FROM "User" WHERE id = 2 FOR UPDATE`)
      const second = start(2, await first.turn)
      const third = start(3, await second.turn)
      const endings = Promise.allSettled([second.ended, third.ended])
      expect(await third.turn).toMatchObject({ last: '3' })
      await expect.poll(() => club.column(WAITING)).toEqual(['advisory', 'transactionid'])
      expect(await club.column('SELECT number FROM "Invoice"')).toEqual(['INV-0000001'])
      await whileHeld()
      return { endings }
    })
    return (await endings).map(({ status }) => status)
  }
  const OF_THIS_DATABASE = `FROM pg_stat_activity WHERE datname = current_database()`
  const WAITING = `SELECT wait_event ${OF_THIS_DATABASE} AND wait_event_type = 'Lock' ORDER BY 1`
  const numbered = () =>
    club.column(`SELECT number || ' ' || "userId" FROM "Invoice" ORDER BY number`)

  test('commits after it, and no other writer comes between', async () => {
    let other
    const endings = await follow(async () => {
      other = t.rows(`INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net)
        VALUES (1, '2023-01-01', '2023-02-01', 5)`)
      await expect.poll(() => club.column(WAITING)).toHaveLength(3)
    })
    await other
    expect(endings).toEqual(['fulfilled', 'fulfilled'])
    expect(await numbered()).toEqual([1, 2, 3, 1].map((id, at) => `INV-000000${at + 1} ${id}`))
    expect(await club.faults()).toEqual([])
  })

  test('leaves no gap if that one fails', async () => {
    const endings = await follow(() =>
      t.rows(`SELECT pg_cancel_backend(pid) ${OF_THIS_DATABASE} AND wait_event = 'transactionid'`),
    )
    expect(endings).toEqual(['rejected', 'fulfilled'])
    expect(await numbered()).toEqual(['INV-0000001 1', 'INV-0000002 3'])
    expect(await club.column(`SELECT payload ->> 'subject' FROM duebook.outbox`)).toHaveLength(2)
    expect(await club.faults()).toEqual([])
  })
})

test('a role that may not make temporary tables bills all the same', async () => {
  await joinMany(2)
  const [{ name }] = await t.rows('SELECT current_database() AS name')
  const role = `${name}_clerk`
  await t.rows(`REVOKE TEMP ON DATABASE "${name}" FROM PUBLIC;
    CREATE ROLE "${role}" IN ROLE pg_read_all_data, pg_write_all_data`)
  const billed = await t.db.transaction(async (db) => {
    await db.execute(sql`SELECT set_config('role', ${role}, true)`)
    return billBatch({ ...club.at('2024-01-01'), db }, { ...claim, ids: [1, 2], onTurn: () => {} })
  })
  await t.rows(`DROP ROLE "${role}"`)
  expect(billed).toEqual({ issued: 2, held: [] })
  expect(await club.faults()).toEqual([])
})

/** Bills the second membership on the heels of the first, while another writer has the books. */
async function overtaken(change: Sql) {
  let after
  await billBatch(club.at('2024-01-01'), { ...claim, ids: [1], onTurn: (turn) => (after = turn) })
  expect(after).toMatchObject({ last: '1' })
  const { billing } = await t.db.transaction(async (db) => {
    await db.execute(sql`SELECT billing_lock_books()`)
    const started = billBatch(club.at('2024-01-01'), { ...claim, ids: [2], after })
    await club.untilSomeoneWaits()
    await db.execute(change)
    return { billing: started }
  })
  expect(await billing).toEqual({ issued: 1, held: [] })
  expect(await club.faults()).toEqual([])
}

describe('a batch that was worked out while another writer had the books', () => {
  beforeEach(async () => {
    await club.join({ startsOn: '2024-01-01' })
    const payerId = await club.member()
    await club.join({ userId: await club.member({ payerId }), startsOn: '2024-01-01' })
  })

  test('is billed by its plan’s new terms', async () => {
    await overtaken(sql`UPDATE "Plan" SET "interval" = 'YEAR', price = 300 WHERE id = 2`)
    expect(await club.books('2')).toEqual(['2024-01-01 2025-01-01 300.00'])
  })

  test('does not go to a payer who was taken off', async () => {
    await overtaken(sql`UPDATE "User" SET "payerId" = NULL`)
    expect(await club.column('SELECT "userId" FROM "Invoice" ORDER BY id')).toEqual([1, 3])
  })

  test('is numbered and mailed after that writer’s invoice', async () => {
    await overtaken(sql`INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net)
      VALUES (1, '2023-01-01', '2023-02-01', 5)`)
    expect(
      await club.column(`SELECT payload ->> 'subject' FROM duebook.outbox ORDER BY id`),
    ).toEqual(['Invoice INV-0000001', 'Invoice INV-0000003'])
  })
})
