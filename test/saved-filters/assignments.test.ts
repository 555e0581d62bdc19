import { beforeEach, expect, test } from 'vitest'
import { applyAssignments } from '../../src/saved-filters/apply.js'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  emptyBeforeEach: true,
  setup: `INSERT INTO "Category" (name) VALUES ('Materials'), ('Repairs')`,
})
const admin = useAdmin(t)
let editor: Client
beforeEach(async () => void (editor = await admin.signIn('editor')))

const rule = {
  name: 'Timber',
  criteria: { filters: { account: 'timber' } },
  assignment: { field: 'category', value: 1 },
}
const saveRule = (more = {}, who = editor) =>
  who.post('Transaction/actions/saveFilter', { ...rule, ...more })
const add = (account, category = null, count = 1) =>
  t.rows(
    `INSERT INTO "Transaction" (date, amount, account, "categoryId") SELECT '2026-01-01', -5, $1, $2 FROM generate_series(1, $3)`,
    [account, category, count],
  )
const categories = async () =>
  (await t.rows('SELECT "categoryId" AS c FROM "Transaction" ORDER BY id')).map(({ c }) => c)
const run = async () =>
  (await admin.runner.start('assignments', { startedBy: 'Scheduler' })).finished

test('a rule previews, fills what is empty, and leaves what staff chose or emptied', async () => {
  await add('Timber Yard')
  await add('Timber Yard', 2, 2)
  await add('Power')
  await editor.edit('Transaction', 3, { category: null })
  const { preview } = await editor.get('Transaction/actions/previewAssignment', {
    'filters.account': 'timber',
    ...rule.assignment,
  })
  expect(preview.summary).toBe(
    '1 transaction will be filled in, and so will new ones that match. 2 matches stay as they are, because a choice was already made.',
  )
  await saveRule()
  await saveRule({ name: 'Later', assignment: { field: 'category', value: 2 } })
  expect(await categories()).toEqual([null, 2, null, null])
  expect((await admin.runner.preview('assignments')).counts).toEqual({ filled: 1 })
  expect((await run()).summary).toBe('Filled in the category of 1 transaction.')
  expect(await categories()).toEqual([1, 2, null, null])

  await t.rows('UPDATE "Transaction" SET "categoryId" = NULL WHERE id = 1')
  await add('TIMBER online')
  await run()
  expect(await categories()).toEqual([null, 2, null, null, 1])
  expect((await run()).counts).toEqual({})
})

test('many rows take a few statements, and one entry in history', async () => {
  await saveRule()
  await add('Timber', null, 1200)
  expect((await run()).counts).toEqual({ filled: 1200 })
  await expect
    .poll(() =>
      t.rows(
        'SELECT kind, summary, (SELECT count(*)::int FROM duebook.history_changes) AS changes FROM duebook.history',
      ),
    )
    .toEqual([
      {
        kind: 'job',
        summary: 'Assignments: Filled in the category of 1,200 transactions.',
        changes: 0,
      },
    ])
  const [{ statements }] = await t.rows(
    'SELECT count(DISTINCT (xmin::text, cmin::text))::int AS statements FROM "Transaction"',
  )
  expect(statements).toBe(3)
})

test('a choice that is committed while the job waits for the row is kept', async () => {
  await saveRule()
  await add('Timber', null, 2)
  const quiet = () => {}
  let applying
  await t.db.transaction(async ({ client }) => {
    await client.query('UPDATE "Transaction" SET "categoryId" = 2 WHERE id = 1')
    applying = applyAssignments({
      ...t.context,
      signal: new AbortController().signal,
      count: quiet,
      progress: quiet,
      problem: quiet,
    })
    const waiters = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`
    await expect.poll(() => t.rows(waiters), { timeout: 20_000 }).toHaveLength(1)
  })
  await applying
  expect(await categories()).toEqual([2, 1])
})

test('a rule has its owner’s rights of today, until an admin takes it over', async () => {
  expect((await saveRule({}, await admin.signIn('viewer'))).status).toBe(403)
  expect((await saveRule({}, await admin.signIn('editor', { Category: 'none' }))).status).toBe(403)
  const { id } = await saveRule()
  await add('Timber')
  for (const [change, reason] of [
    [`overrides = '{"Transaction": "viewer"}'`, 'role no longer allows'],
    ['is_disabled = true', 'is disabled'],
  ]) {
    await t.rows(`UPDATE duebook.staff SET ${change} WHERE email = $1`, [editor.email])
    expect(await run()).toMatchObject({
      status: 'failed',
      errors: [{ message: expect.stringContaining(reason) }],
    })
  }
  const boss = await admin.signIn()
  expect((await boss.get('Transaction/actions/savedFilters')).savedFilters[0].problem).toContain(
    'Nothing is being filled in',
  )
  expect(await categories()).toEqual([null])
  await saveRule({ id }, boss)
  await run()
  expect(await categories()).toEqual([1])
  await t.rows('DELETE FROM "Transaction"; DELETE FROM "Category"')
  expect((await run()).errors[0].message).toContain('The category to fill in does not exist')
})
