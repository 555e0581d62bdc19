import { expect, onTestFinished, test, vi } from 'vitest'
import { createRunner } from '../../../jobs/scheduler/runner.js'
import { Refusal } from '../../../src/base/refusal.js'
import { sql } from '../../../src/database/sql.js'
import { byHand, eventually, heldWork, useRunners } from './runners.js'

const { t, app } = useRunners()

async function runOnce(run, options = {}) {
  return (await app([{ run }]).runner.start('ship', { ...byHand, ...options })).finished
}

test('a run is stored with who started it, its duration and its counts', async () => {
  await t.setClock('2026-05-01T10:00:00Z')
  const { id } = await runOnce(async ({ count, db }) => {
    count('parcels', 2)
    count('parcels', 3)
    await db.query(sql`SELECT pg_sleep(0.02)`)
    return 'Shipped 5 parcels.'
  })
  const run = await app([{}]).runner.run(id)
  expect(run).toMatchObject({
    job: 'ship',
    status: 'succeeded',
    startedBy: 'editor@example.org',
    startedAt: '2026-05-01T10:00:00.000Z',
    summary: 'Shipped 5 parcels.',
    counts: { parcels: 5 },
    errors: [],
  })
  expect(run.durationMs).toBeGreaterThanOrEqual(19)
})

test('another process sees the progress while the run goes on', async () => {
  const held = heldWork()
  const { id } = await app([{ run: held.run }]).runner.start('ship', byHand)
  const { runner } = app([{}])
  await eventually(() => held.runs).toHaveLength(1)
  held.runs[0].progress(10, 40)
  await eventually(() => runner.run(id)).toMatchObject({
    status: 'running',
    progress: { done: 10, total: 40 },
  })
  held.runs[0].progress(30)
  await eventually(runner.status).toMatchObject([
    { lastRun: { progress: { done: 30, total: 40 } } },
  ])
})

test('problems are counted, the first fifty are kept, and what ended the run comes first', async () => {
  const link = { model: 'Parcel', id: '1' }
  const run = await runOnce(async ({ problem }) => {
    for (let index = 0; index < 200; index += 1) problem(`Parcel ${index} is lost.`, link)
    throw new Refusal('The van broke down.')
  })
  expect(run).toMatchObject({ status: 'failed', errorCount: 201 })
  expect(run.errors).toHaveLength(50)
  expect(run.errors.slice(0, 2)).toEqual([
    { message: 'The van broke down.' },
    { message: 'Parcel 0 is lost.', link },
  ])
})

test('a message with a NUL, half an emoji or a megabyte of text is stored all the same', async () => {
  const run = await runOnce(async ({ problem }) => {
    problem(`a\0b${'😀'.repeat(250_000)}`)
    return 'c\0d'
  })
  expect(run).toMatchObject({ status: 'failed', summary: 'c\uFFFDd' })
  expect(run.errors[0].message).toMatch(/^a\uFFFDb😀.{900,2000}…$/u)
})

test('runs of one job take turns across processes, and many clicks queue one', async () => {
  const held = heldWork()
  const first = await app([{ run: held.run }]).runner.start('ship', byHand)
  const { runner } = app([{}])
  const clicks = await Promise.all([1, 2, 3].map(() => runner.start('ship', byHand)))
  expect(new Set(clicks.map(({ id }) => id)).size).toBe(1)
  expect(await runner.run(clicks[0].id)).toMatchObject({ status: 'running', isWaiting: true })
  expect(await runner.status()).toMatchObject([{ lastRun: { id: first.id } }])
  held.letGo()
  expect(await clicks[0].finished).toMatchObject({ status: 'succeeded', isWaiting: false })
})

test('a cancel from another process stops a running run, and a waiting one never begins', async () => {
  const held = heldWork()
  const { runner } = app([{ run: held.run }])
  const [running, waiting] = [
    await runner.start('ship', byHand),
    await runner.start('ship', byHand),
  ]
  const other = app([{}]).runner
  expect((await other.cancel(waiting.id)).status).toBe('cancelled')
  await other.cancel(running.id)
  expect(await running.finished).toMatchObject({ status: 'cancelled', summary: 'Stopped early.' })
  expect(await waiting.finished).toMatchObject({ status: 'cancelled', durationMs: null })
  expect(held.runs).toHaveLength(1)
})

test('many runs at once are no cause for a warning', async () => {
  const warn = vi.spyOn(process, 'emitWarning')
  onTestFinished(() => warn.mockRestore())
  const held = heldWork()
  const { runner } = app([{}])
  for (let task = 0; task < 12; task += 1) {
    await runner.startTask({ name: `task${task}`, label: 'Task', run: held.run }, byHand)
  }
  await eventually(() => held.runs).toHaveLength(12)
  expect(warn).not.toHaveBeenCalled()
})

test('a cancel that comes after the end changes nothing', async () => {
  const { id } = await runOnce(async () => 'Done.')
  expect((await app([{}]).runner.cancel(id)).status).toBe('succeeded')
})

test('a run as of an earlier instant sees that clock, and a later one is refused', async () => {
  await t.setClock('2026-05-01T10:00:00Z')
  const tellDay = async ({ db, today }) => (await db.query(sql`SELECT ${today} AS day`))[0].day
  expect((await runOnce(tellDay, { asOf: '2026-02-03T00:00:00Z' })).summary).toBe('2026-02-03')
  await expect(runOnce(tellDay, { asOf: '2026-05-01T10:00:01Z' })).rejects.toThrow('in the future')
})

test('what a preview writes is undone, and no run is stored', async () => {
  const preview = async ({ db }) => ({
    summary: `${await db.execute(sql`INSERT INTO "Parcel" DEFAULT VALUES`)} parcel`,
  })
  const { runner } = app([{ preview }])
  expect(await runner.preview('ship')).toEqual({ summary: '1 parcel' })
  expect(await t.rows('SELECT FROM "Parcel"')).toEqual([])
  expect((await runner.runs()).total).toBe(0)
})

test('a task is in the history, and no scheduler picks it up', async () => {
  const { runner } = app([{}])
  const task = await runner.startTask(
    { name: 'import', label: 'Import', run: heldWork().run },
    byHand,
  )
  await runner.stop()
  expect(await task.finished).toMatchObject({ label: 'Import', status: 'interrupted' })
  expect(await app([{}]).tick()).toMatchObject([{ job: 'ship' }])
})

test('when the runs have ended, no lock and no connection is left over', async () => {
  const { runner, context } = app([{}, { name: 'other' }])
  const runs = await Promise.all(
    ['ship', 'other', 'ship'].map((name) => runner.start(name, byHand)),
  )
  await Promise.all(runs.map(({ finished }) => finished))
  expect(context.db.pool.idleCount).toBe(context.db.pool.totalCount)
  expect(
    await t.rows(`SELECT FROM pg_locks JOIN pg_database d ON d.oid = database
    WHERE locktype = 'advisory' AND datname = current_database()`),
  ).toEqual([])
})

test.each([
  [['0 3 * * *', '0 4 * * *'], 'Two jobs are named "ship"'],
  [['daily'], 'The job "ship" has the schedule "daily", which cannot be used'],
  [['0 0 31 2 *'], 'that day never comes'],
  [['2030-01-01T00:00:00'], 'which cannot be used'],
])('the schedules %j are refused', (schedules, message) => {
  const jobs = schedules.map((schedule) => ({ name: 'ship', schedule, run: async () => '' }))
  expect(() => createRunner({ ...t.context, catalog: { ...t.context.catalog, jobs } })).toThrow(
    message,
  )
})

test('a preview has the time limit of a page, and a run has none', async () => {
  const limitOf = async ({ db }) =>
    (await db.query(sql`SHOW statement_timeout`))[0].statement_timeout
  const preview = async (context) => ({ summary: await limitOf(context) })
  const { runner } = app([{ run: limitOf, preview }])
  expect((await runner.preview('ship')).summary).toBe('30s')
  expect((await (await runner.start('ship', byHand)).finished).summary).toBe('0')
})
