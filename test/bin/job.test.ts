import { expect, test } from 'vitest'
import { eventually, fixtureArgs, useRunners } from '../jobs/scheduler/runners.js'
import { runDuebook, spawnDuebook } from '../support/process.js'

const { t, app } = useRunners()
const job = (...args: string[]) =>
  runDuebook([...fixtureArgs, 'job', ...args], {
    env: { DATABASE_URL: t.url, DUEBOOK_TIME_ZONE: 'Asia/Tokyo' },
  })
const addParcels = () => t.rows('INSERT INTO "Parcel" SELECT generate_series(1, 5)')

test('`job run` waits for the job, and `job list` shows its result', async () => {
  await t.setClock('2026-05-01T10:00:00+09:00')
  await addParcels()
  const { code, stdout } = await job('run', 'ship', '--json')
  expect(code).toBe(0)
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'succeeded',
    startedBy: 'Command line',
    counts: { parcels: 5 },
  })
  const lines = (await job('list')).stdout.split('\n').map((line) => line.split(/ {2,}/))
  expect(lines[1]).toEqual([
    'ship',
    'Every day at 03:00',
    '2026-05-02 03:00',
    '2026-05-01 10:00',
    'Shipped 5.',
  ])
  expect(lines[3]).toEqual(['mail', 'Every minute', 'overdue', 'never'])
})

test('a run with problems names them and exits with 1', async () => {
  expect(await job('run', 'audit')).toEqual({
    code: 1,
    stdout: 'Audit had 2 problems. The first: Parcel 1 is lost.\n',
    stderr: expect.stringContaining('Parcel 2 is lost.\n'),
  })
})

test('a dry run may look ahead, and changes nothing', async () => {
  const { code, stdout } = await job('run', 'ship', '--as-of', '2999-01-01T20:00Z', '--dry-run')
  expect([code, stdout]).toEqual([
    0,
    'Parcels would be shipped.\nDay         Postage\n2999-01-02  4.50 EUR\n',
  ])
  expect(await t.rows('SELECT FROM duebook.job_runs')).toEqual([])
})

test.each([
  [['ship', '--as-of', '2999-01-01'], 'is in the future, so it needs --dry-run.'],
  [['ship', '--as-of', 'soon'], '--as-of takes an instant'],
  [['shop'], 'There is no job named "shop". Choose ship, audit or mail.'],
])('`job run %s` is wrong usage', async (args, message) => {
  expect(await job('run', ...args)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

test.each(['SIGKILL', 'SIGTERM'] as const)(
  'a run whose process got %s shows as interrupted, and its work is picked up',
  async (signal) => {
    const { runner, tick } = app([{ run: async () => 'Picked up.' }])
    await t.setClock('2026-05-01T10:00:00Z').then(tick)
    await addParcels()
    const env = { DATABASE_URL: t.url, STALL_AFTER: '2' }
    const running = spawnDuebook([...fixtureArgs, 'job', 'run', 'ship'], { env })
    try {
      await eventually(() => running.output.stderr).toContain('Ship: 2 done\n')
      expect(await tick()).toEqual([])
    } finally {
      await running.stop(signal)
    }
    await eventually(runner.status).toMatchObject([
      { lastRun: { status: 'interrupted', counts: { parcels: 2 } } },
    ])
    expect(await tick()).toMatchObject([{ startedBy: 'Scheduler', summary: 'Picked up.' }])
    expect(await tick()).toEqual([])
  },
)
