import { expect, test } from 'vitest'
import { byHand, useRunners } from './runners.js'

const { t, app } = useRunners()

test('scheduled runs in a row that did nothing and ended alike stand as one', async () => {
  const script = [0, 0, 0, 2, 2, 0, 'down', 'down', 0, 0]
  const run = async ({ count, problem }) => {
    const step = script.shift() ?? 0
    if (typeof step === 'string') problem('The depot is closed.')
    else count('parcels', step)
    return 'Done.'
  }
  const { runner, tick } = app([{ schedule: '* * * * *', run }])
  for (let minute = 0; minute < 10; minute += 1)
    await t.setClock(`2026-05-01T10:0${minute}Z`).then(tick)
  await (
    await runner.start('ship', byHand)
  ).finished
  await (
    await runner.start('ship', byHand)
  ).finished
  const { runs } = await runner.runs()
  const since = (minute) => `2026-05-01T10:0${minute}:00.000Z`
  expect(runs.reverse().map(({ status, repeats }) => [status, repeats])).toEqual([
    ['succeeded', { count: 3, since: since(0) }],
    ['succeeded', null],
    ['succeeded', null],
    ['succeeded', null],
    ['failed', { count: 2, since: since(6) }],
    ['succeeded', { count: 2, since: since(8) }],
    ['succeeded', null],
    ['succeeded', null],
  ])
})

test('runs are removed after 90 days, and a yearly job still runs once a year', async () => {
  const { runner, tick } = app([{ name: 'yearly', schedule: '0 0 1 1 *' }])
  const runByHandOn = async (day) => {
    await t.setClock(`${day}T12:00:00Z`)
    await (
      await runner.start('yearly', byHand)
    ).finished
  }
  await t.setClock('2026-01-01T00:00:00Z').then(tick)
  for (const day of ['2026-02-01', '2026-02-02', '2026-05-03']) await runByHandOn(day)
  const days = (await runner.runs()).runs.map(({ startedAt }) => startedAt.slice(0, 10))
  expect(days).toEqual(['2026-05-03', '2026-02-02', '2026-01-01'])
  expect(await tick()).toEqual([])
})
