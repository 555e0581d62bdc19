import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseAsOf } from '../../../jobs/scheduler/as-of.js'
import { parseSchedule } from '../../../jobs/scheduler/schedule.js'

test.each([
  ['* * * * *', 'Every minute'],
  ['*/15 * * * *', 'Every 15 minutes'],
  ['0 3 * * *', 'Every day at 03:00'],
  ['0 9 * * 1', 'At 09:00, only on Monday'],
])('%s reads "%s"', (expression, words) => {
  expect(parseSchedule(expression, 'UTC').inWords).toBe(words)
})

test('the slot that was announced as next is the latest when it comes, also as clocks change', () => {
  const changes = [
    ['Europe/Berlin', '2026-03-29T01:00Z'],
    ['Europe/Berlin', '2026-10-25T01:00Z'],
    ['America/Santiago', '2026-09-06T04:00Z'],
    ['Australia/Lord_Howe', '2026-04-04T15:00Z'],
  ]
  const expressions = [
    '* * * * *',
    '*/15 * * * *',
    '0 * * * *',
    '30 2 * * *',
    '0 0 * * *',
    '0 0 L * *',
  ]
  const seconds = fc.integer({ min: -7200, max: 7200 })
  fc.assert(
    fc.property(
      fc.constantFrom(...changes),
      fc.constantFrom(...expressions),
      seconds,
      ([zone, change], expression, offset) => {
        const { next, latest } = parseSchedule(expression, zone)
        const now = new Date(Date.parse(change) + offset * 1000 + 500)
        const [before, after] = [latest(now)!, next(now)!]
        expect([before <= now, now < after]).toEqual([true, true])
        expect(latest(after)).toEqual(after)
        expect(latest(new Date(after.getTime() - 1))).toEqual(before)
      },
    ),
    { seed: 1, numRuns: 200 },
  )
})

test.each([
  ['2026-07-01', '2026-06-30T22:00:00Z'],
  ['2026-07-01 08:30', '2026-07-01T06:30:00Z'],
  ['2026-07-01T08:30:00-04:00', '2026-07-01T12:30:00Z'],
  ['2026-02-30', undefined],
  ['0000-01-01', undefined],
  ['yesterday', undefined],
])('in Berlin the instant "%s" is %s', (text, instant) => {
  expect(parseAsOf(text, 'Europe/Berlin')).toBe(instant)
})
