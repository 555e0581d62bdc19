import { expect, onTestFinished, test, vi } from 'vitest'
import { startDueRuns, startScheduler } from '../../../jobs/scheduler/scheduler.js'
import { log } from '../../../src/base/log.js'
import { byHand, eventually, heldWork, useRunners } from './runners.js'

const { t, app } = useRunners()

async function slots() {
  const rows = await t.rows<{ slot: Date }>('SELECT slot FROM duebook.job_runs ORDER BY id')
  return rows.map(({ slot }) => slot.toISOString().slice(0, 16))
}

const working = { run: async ({ count }) => (count('parcels', 1), 'Shipped.') }

test('a slot runs once, however many schedulers ask at once', async () => {
  let runs = 0
  const apps = [1, 2, 3, 4].map(() => app([{ run: async () => `Run ${(runs += 1)}.` }]))
  for (let day = 10; day < 20; day += 1) {
    await t.setClock(`2026-05-${day}T03:00:00Z`)
    await Promise.all([...apps, ...apps].map(({ tick }) => tick()))
    expect(runs).toBe(day - 9)
  }
})

test('a scheduled run that reports a problem is logged, without the problem', async () => {
  const warn = vi.spyOn(log, 'warn')
  onTestFinished(() => warn.mockRestore())
  const run = async ({ problem }) => (problem('ada@example.org is unknown.'), 'Done.')
  await app([{ run }, { name: 'sweep' }]).tick()
  expect(warn.mock.calls).toEqual([
    [{ job: 'ship', run: expect.any(String), errors: 1 }, expect.stringContaining('failed')],
  ])
})

test('a scheduler that comes late to a slot whose run was folded away does not run it again', async () => {
  const { runner, tick } = app([{}])
  for (const day of [10, 11]) await t.setClock(`2026-05-${day}T03:00:00Z`).then(tick)
  expect(await runner.startOnce('ship', { slot: new Date('2026-05-10T03:00:00Z') })).toBeUndefined()
})

test('at its start the scheduler makes up for a month away with one run, then keeps time', async () => {
  const { runner, context, tick } = app([working])
  await t.setClock('2026-04-01T03:00:00Z').then(tick)
  await t.setClock('2026-05-01T12:00:00Z')
  const scheduler = startScheduler(runner, context)
  try {
    await eventually(slots).toEqual(['2026-04-01T03:00', '2026-05-01T03:00'])
    await t.setClock('2026-05-02T03:00:00Z')
    await eventually(async () => (await slots()).slice(2)).toEqual(['2026-05-02T03:00'])
  } finally {
    await scheduler.stop()
  }
  expect((await runner.runs()).runs[0]?.startedBy).toBe('Scheduler')
})

test.each([
  ['that daylight saving skips', '2026-03-28T22:00Z', ['2026-03-28T01:30', '2026-03-29T01:00']],
  ['that comes twice', '2026-10-24T22:00Z', ['2026-10-24T00:30', '2026-10-25T00:30']],
])('a time of day %s runs once', async (_name, from, expected) => {
  const { tick } = app([{ ...working, schedule: '30 2 * * *' }], { timeZone: 'Europe/Berlin' })
  for (let quarter = 0; quarter < 20; quarter += 1) {
    await t.setClock(new Date(Date.parse(from) + quarter * 900_000)).then(tick)
  }
  expect(await slots()).toEqual(expected)
})

test('a paused job runs by hand only, in every process, and catches up when resumed', async () => {
  const [one, other] = [app([working]), app([working])]
  await t.setClock('2026-05-01T12:00:00Z')
  await one.runner.setPaused('ship', true)
  expect(await other.tick()).toEqual([])
  expect(await other.runner.status()).toMatchObject([
    { isPaused: true, nextRunAt: null, isOverdue: false },
  ])
  expect((await (await other.runner.start('ship', byHand)).finished).status).toBe('succeeded')
  await one.runner.setPaused('ship', false)
  expect(await other.tick()).toHaveLength(1)
})

test('a job is overdue five minutes after a slot that nothing ran, until something does', async () => {
  const { runner, tick } = app([{ description: 'Ships parcels.' }], { timeZone: 'Asia/Tokyo' })
  const isOverdueAt = async (instant) =>
    (await t.setClock(instant).then(runner.status))[0].isOverdue
  await t.setClock('2026-05-01T03:00:00+09:00').then(tick)
  expect(await runner.status()).toMatchObject([
    {
      label: 'Ship',
      description: 'Ships parcels.',
      scheduleInWords: 'Every day at 03:00',
      nextRunAt: '2026-05-01T18:00:00.000Z',
      lastRun: { status: 'succeeded' },
    },
  ])
  expect(await isOverdueAt('2026-05-02T03:04:59+09:00')).toBe(false)
  expect(await isOverdueAt('2026-05-02T03:05:00+09:00')).toBe(true)
  await (
    await runner.start('ship', { ...byHand, scope: { model: 'Parcel' } })
  ).finished
  expect(await isOverdueAt('2026-05-02T03:06:00+09:00')).toBe(true)
  await (
    await runner.start('ship', byHand)
  ).finished
  expect(await isOverdueAt('2026-05-02T03:06:00+09:00')).toBe(false)
})

test('slots that pass during a long run give one run after it, and hold up no other job', async () => {
  const held = heldWork()
  const { runner, context } = app([{ run: held.run }, { name: 'other' }])
  await t.setClock('2026-05-01T03:00:00Z')
  const [long, short] = await startDueRuns(runner, context)
  await short.finished
  await t.setClock('2026-05-04T03:00:00Z')
  const during = await Promise.all(
    (await startDueRuns(runner, context)).map(({ finished }) => finished),
  )
  expect(during.map(({ job }) => job)).toEqual(['other'])
  held.letGo()
  await long.finished
  expect(await startDueRuns(runner, context)).toHaveLength(1)
})

test('a run that a stop interrupted is picked up once, and a cancelled one is not', async () => {
  const held = heldWork()
  const [stopping, ...others] = [app([{ run: held.run }]), app([{}]), app([{}])]
  await t.setClock('2026-05-01T03:00:00Z')
  const [first] = await startDueRuns(stopping.runner, stopping.context)
  await stopping.runner.stop()
  expect(await first.finished).toMatchObject({ status: 'interrupted', summary: 'Stopped early.' })
  await expect(stopping.runner.start('ship', byHand)).rejects.toThrow('Duebook is stopping')
  const resumed = await Promise.all(others.map(({ tick }) => tick()))
  expect(resumed.flat()).toMatchObject([{ status: 'succeeded' }])

  const { runner, tick } = app([{ run: held.run }])
  const second = await runner.start('ship', byHand)
  await runner.cancel(second.id)
  await second.finished
  expect(await tick()).toEqual([])
})

test('a job that keeps dying with its process is started again at growing intervals', async () => {
  const { runner, tick } = app([{ ...working, schedule: '* * * * *' }])
  const startsAfter = async (crashes: number, time: string) => {
    await t.rows('DELETE FROM duebook.job_runs')
    await t.rows(
      `INSERT INTO duebook.job_runs (job, label, status, started_by, started_at)
      SELECT 'ship', 'Ship', 'interrupted', 'Scheduler', '2026-05-01T03:00:00Z' FROM generate_series(1, $1)`,
      [crashes],
    )
    await t.setClock(`2026-05-01T${time}Z`)
    return (await tick()).length === 1
  }
  expect([await startsAfter(2, '03:00:00'), await startsAfter(3, '03:00:09')]).toEqual([
    true,
    false,
  ])
  expect([await startsAfter(3, '03:00:10'), await startsAfter(6, '03:04:59')]).toEqual([
    true,
    false,
  ])
  expect([await startsAfter(50, '04:00:00'), await startsAfter(50, '03:59:00')]).toEqual([
    true,
    false,
  ])
  const { finished } = await runner.start('ship', byHand)
  expect((await finished).status).toBe('succeeded')
  expect(await tick()).toHaveLength(1)
})

test('a job whose wakesWhen fails does not hold up the others', async () => {
  const wakesWhen = () => Promise.reject(new Error('A typo'))
  const { runner, tick } = app([{ name: 'faulty', wakesWhen }, { schedule: '0 * * * *' }])
  await t.setClock('2026-05-01T03:00:00Z').then(tick)
  await expect(t.setClock('2026-05-01T04:00:00Z').then(tick)).rejects.toThrow('A typo')
  const [latest] = (await runner.runs({ job: 'ship' })).runs
  expect(latest?.startedAt).toBe('2026-05-01T04:00:00.000Z')
})
