import { beforeEach, describe, expect, test } from 'vitest'
import { createRecord } from '../../src/index.js'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  emptyBeforeEach: true,
  setup: `
    INSERT INTO "User" (username, email) SELECT 'user' || n, 'a@b' FROM generate_series(1, 3) n;
    INSERT INTO "ReadingStats" ("userId") SELECT id FROM "User" ORDER BY id;
    INSERT INTO "Book" (title, pages) VALUES ('Thin', 100), ('Thick', 900)`,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn('editor')))

const totals = async () =>
  (await t.rows('SELECT "totalPagesRead" AS total FROM "ReadingStats" ORDER BY id')).map(
    ({ total }) => total,
  )

async function runRollup() {
  return (await admin.runner.start('rollup', { startedBy: 'Test' })).finished
}

test('adding, moving and deleting a read update the totals at once', async () => {
  const { id } = await staff.create('BookRead', { stats: 1, book: 1, pagesRead: 40 })
  await staff.edit('ReadingStats', 1, { totalPagesRead: 5, reads: [{ book: 2, pagesRead: 2 }] })
  expect(await totals()).toEqual([42, 0, 0])
  await staff.edit('BookRead', id, { stats: 2 })
  expect(await totals()).toEqual([2, 40, 0])
  await staff.post(`BookRead/records/${id}/delete`)
  expect(await totals()).toEqual([2, 0, 0])
})

test('a book’s page count reaches the totals, and its reads outlast its deletion', async () => {
  await staff.create('BookRead', { stats: 1, book: 1, complete: true })
  await staff.create('BookRead', { stats: 2, book: 1, pagesRead: 10 })
  await staff.edit('Book', 1, { pages: 120 })
  expect(await totals()).toEqual([120, 10, 0])
  await staff.post('Book/records/1/delete')
  expect(await totals()).toEqual([120, 10, 0])
})

test('repairs write only the rows that differ, and say how many did', async () => {
  await t.rows(`INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead") VALUES (1, 1, 7), (2, 1, 8);
    UPDATE "ReadingStats" SET "totalPagesRead" = 99 WHERE id = 3`)
  expect(
    (await staff.post('ReadingStats/records/1/recomputeTotals')).record.params.totalPagesRead,
  ).toBe(7)
  const versions = () => t.rows('SELECT xmin::text FROM "ReadingStats" WHERE id = 1')
  const before = await versions()
  const selection = await staff.post('ReadingStats/bulk/recomputeTotals?recordIds=1,2')
  expect(selection.notice.message).toBe('Corrected the totals of 1 record.')
  expect((await runRollup()).counts).toEqual({ corrected: 1 })
  expect([await totals(), await versions()]).toEqual([[7, 8, 0], before])
  expect((await staff.post('ReadingStats/actions/recomputeTotals')).run?.job).toBe('rollup')
})

test('concurrent edits and repairs never leave a stale total', async () => {
  const edits = Array.from({ length: 24 }, (_, n) =>
    staff.create('BookRead', { stats: 1 + (n % 2), book: 1, complete: true }),
  )
  await Promise.all([...edits, runRollup(), staff.edit('Book', 1, { pages: 10 }), runRollup()])
  expect(await totals()).toEqual([120, 120, 0])
})

test('a total that its column cannot hold is reported and holds up no other', async () => {
  await t.rows(
    `INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead") VALUES (1, 1, 2e9), (1, 1, 2e9), (2, 1, 5)`,
  )
  expect((await runRollup()).errors).toEqual([
    {
      message: expect.stringMatching(/^user1: .*out of range/),
      link: { model: 'ReadingStats', id: '1' },
    },
  ])
  expect(await totals()).toEqual([0, 5, 0])
})

describe('with many stale totals', () => {
  beforeEach(async () => {
    await t.rows(`
      INSERT INTO "User" (username, email) SELECT 'more' || n, 'a@b' FROM generate_series(4, 100) n;
      INSERT INTO "ReadingStats" ("userId", "totalPagesRead") SELECT id, 5 FROM "User" WHERE id > 3 ORDER BY id;
      INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead") SELECT id, 1, id FROM "ReadingStats" WHERE id < 100`)
  })
  const right = Array.from({ length: 100 }, (_, index) => (index + 1) % 100)

  test('one statement mends those that differ', async () => {
    expect((await runRollup()).counts).toEqual({ corrected: 99 })
    expect(await totals()).toEqual(right)
  })

  test('an edit that is under way is counted, though it left its total as it was', async () => {
    const { run } = await t.db.transaction(async (db) => {
      await createRecord({ ...t.context, db }, 'BookRead', { stats: 4, book: 1, pagesRead: 1 })
      const started = runRollup()
      const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`
      await expect.poll(() => t.rows(waiting), { timeout: 10_000 }).not.toEqual([])
      return { run: started }
    })
    await run
    expect(await totals()).toEqual(right.with(3, 5))
  })

  test('a total that is too large holds up no other', async () => {
    await t.rows(
      `INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead") VALUES (1, 1, 2e9), (1, 1, 2e9)`,
    )
    expect((await runRollup()).errorCount).toBe(1)
    expect(await totals()).toEqual(right.with(0, 0))
  })
})
