import fc from 'fast-check'
import { expect, test } from 'vitest'
import { loadCatalog } from '../../src/opening/load-catalog.js'
import { unmetRequirements } from '../../src/rules/unmet.js'
import type { ModelDeclaration } from '../../src/schema/declarations/define-model.js'
import { useDatabase } from '../support/database.js'
import { runDuebook, startServer } from '../support/process.js'
import config from './fixture/config.js'
import { configPath, schemaPath, tables } from './fixture/tables.js'

const t = useDatabase({ schemaPath, config, setup: tables })
const args = ['--schema', schemaPath, '--config', configPath]

test('the start warns of what is missing, and the printed SQL supplies all of it', async () => {
  const env = { DATABASE_URL: t.url, DUEBOOK_JOBS: 'off' }
  const server = await startServer({ env, args: ['serve', ...args] })
  await server.stop()
  expect(JSON.stringify(server.output)).toMatch(/lacks the constraint .* Stay.*duebook rules sql/)
  expect(await unmetRequirements(t.context)).toHaveLength(7)
  const { stdout, code } = await runDuebook(['rules', 'sql', ...args], { env })
  expect([code, stdout]).toEqual([0, expect.stringContaining('@@index([endsOn]')])
  await t.rows(stdout)
  expect(await unmetRequirements(t.context)).toEqual([])
  await expect(
    t.rows(`INSERT INTO "Hotel Data".stays (name, hotel_code, "room no", arrives)
      VALUES ('One', 'SEA', 1, '2026-01-01'), ('Two', 'SEA', 1, '2027-01-01')`),
  ).rejects.toThrow('stays_no_overlap')
})

test('the weekly constraint refuses exactly the pairs that share an hour', async () => {
  for (const { script } of await unmetRequirements(t.context)) await t.rows(script)
  const shift = fc.tuple(
    fc.constantFrom(1, 2, 6, 7),
    fc.integer({ min: 0, max: 23 }),
    fc.integer({ min: 1, max: 23 }),
  )
  const hours = ([day, start, length]: [number, number, number]) =>
    Array.from({ length }, (_, n) => (day * 24 + start + n) % 168)
  const row = ([day, start, length]: [number, number, number]) =>
    `(${day}, '${start}:00', '${(start + length) % 24}:00')`
  const agrees = fc.asyncProperty(shift, shift, async (one, other) => {
    const code = await t
      .rows(
        `DELETE FROM shifts; INSERT INTO shifts (day, starts, ends) VALUES ${row(one)}, ${row(other)}`,
      )
      .then(
        () => undefined,
        (error) => error.code,
      )
    expect(code).toBe(hours(one).some((hour) => hours(other).includes(hour)) ? '23P01' : undefined)
  })
  await fc.assert(agrees, { seed: 5, numRuns: 200 })
})

test.each<[ModelDeclaration, string]>([
  [{ name: 'Coupon', expires: { at: 'ends' } }, 'Coupon has no column named "ends"'],
  [{ name: 'Coupon', expires: { at: 'code' } }, 'of the type instant or date'],
  [{ name: 'Coupon', expires: { at: 'endsOn', purgeAfter: { days: -1 } } }, 'from 0 up'],
  [{ name: 'Check', softDelete: { at: 'madeAt' } }, 'Check.madeAt to be optional'],
  [{ name: 'Room', latest: { x: { over: 'chex', field: 'id' } } }, 'no related list named "chex"'],
  [{ name: 'Hotel', latest: { x: { over: 'coupons', field: 'code' } } }, 'give "latest" a "by"'],
  [{ name: 'Stay', touches: { rooms: 'changedAt' } }, 'Stay has no reference named "rooms"'],
  [{ name: 'Stay', touches: { room: 'nights' } }, 'cannot use Room.nights'],
  [
    { name: 'Stay', noOverlap: { from: 'arrivesOn', to: 'removedAt' } },
    'cannot use Stay.removedAt',
  ],
  [{ name: 'Stay', fields: { name: { rows: {} } } }, 'of the type json'],
])('a wrong declaration stops the start: %j', async (declaration, sentence) => {
  await expect(loadCatalog(schemaPath, { models: [declaration] })).rejects.toThrow(sentence)
})
