import { expect, test } from 'vitest'
import { answerDashboardPage } from '../../../admin/pages/dashboard-page.js'
import { gridLines } from '../../../admin/ui/home/chart-scale.js'
import type { Staff } from '../../../src/base/roles.js'
import { sql, type Context, type Panel } from '../../../src/index.js'
import { loadCatalog } from '../../../src/opening/load-catalog.js'
import { useDatabase } from '../../support/database.js'

const schemaPath = 'test/jobs/scheduler/fixture/schema.prisma'
const t = useDatabase({
  schemaPath,
  setup: `CREATE TABLE "Parcel" (id serial PRIMARY KEY, "isShipped" boolean NOT NULL DEFAULT false);
    INSERT INTO "Parcel" DEFAULT VALUES`,
  emptyBeforeEach: true,
})

function ask(panels: Panel[], query = {}, overrides: Staff['overrides'] = {}) {
  const staff: Staff = { id: 1, email: 'viewer@example.org', role: 'viewer', overrides }
  const context = { ...t.context, catalog: { ...t.context.catalog, panels }, staff }
  return answerDashboardPage({ context, method: 'get', query })
}

const panel = (name: string, load: Panel['load']): Panel => ({ name, models: ['Parcel'], load })

async function countParcels({ db }: Context) {
  return { note: `${(await db.query(sql`SELECT FROM "Parcel"`)).length} parcels` }
}

test('a panel that fails or writes does not blank the others', async () => {
  const { panels } = await ask([
    panel('broken', ({ db }) => db.query(sql`SELECT secret FROM nowhere`).then(() => ({}))),
    panel('writing', ({ db }) => db.execute(sql`DELETE FROM "Parcel"`).then(() => ({}))),
    panel('allParcels', countParcels),
  ])
  const error = 'Something went wrong on the server. Its log has the cause.'
  expect(panels).toMatchObject([
    { name: 'broken', error },
    { name: 'writing', error },
    { label: 'All parcels', content: { note: '1 parcels' } },
  ])
})

test('a panel is left out when it has nothing to show, or its model is hidden', async () => {
  expect(await ask([panel('idle', async () => undefined)])).toEqual({ panels: [] })
  const panels = [panel('all', countParcels)]
  expect(await ask(panels, {}, { Parcel: 'none' })).toEqual({ panels: [], counts: {} })
  await expect(ask(panels, { panel: 'all' }, { Parcel: 'none' })).rejects.toThrow('no panel')
})

test('a slow panel gives its last result with its age, until a fresh one is asked for', async () => {
  let loads = 0
  const panels = [
    panel('slow', async (context) => {
      loads += 1
      await context.db.execute(sql`SELECT pg_sleep(0.51)`)
      return countParcels(context)
    }),
  ]
  const first = async (query = {}) => (await ask(panels, query)).panels[0]!
  await t.setClock('2024-06-15T10:00:00Z')
  expect((await Promise.all([first(), first()])).map(({ kept }) => kept)).toEqual([
    undefined,
    undefined,
  ])
  await t.rows('INSERT INTO "Parcel" DEFAULT VALUES')
  await t.setClock('2024-06-15T11:00:00Z')
  expect(await first()).toMatchObject({
    content: { note: '1 parcels' },
    kept: { at: '2024-06-15T10:00:00.000Z' },
  })
  expect(loads).toBe(1)
  expect((await first({ panel: 'slow', fresh: 'true' })).content).toEqual({ note: '2 parcels' })
  expect((await first()).kept?.at).toBe('2024-06-15T11:00:00.000Z')
})

test('with no panels the records are counted, up to a limit', async () => {
  expect((await ask([])).counts).toEqual({ Parcel: { count: 1, isMore: false } })
  await t.rows('INSERT INTO "Parcel" ("isShipped") SELECT true FROM generate_series(1, 10000)')
  expect((await ask([])).counts).toEqual({ Parcel: { count: 10_000, isMore: true } })
})

test('a repeated name and an unknown model stop the start', async () => {
  const all = panel('all', countParcels)
  await expect(loadCatalog(schemaPath, { panels: [all, all] })).rejects.toThrow('Two panels')
  const panels = [{ ...all, models: ['Parcle'] }]
  await expect(loadCatalog(schemaPath, { panels })).rejects.toThrow('"Parcle"')
})

test('a chart’s grid is round, and encloses zero and all values', () => {
  expect(gridLines([0, 0])).toEqual([0, 1])
  expect(gridLines([1, 2])).toEqual([0, 1, 2])
  expect(gridLines([1234.5, 80])).toEqual([0, 500, 1000, 1500])
  expect(gridLines([-30, 95])).toEqual([-50, 0, 50, 100])
})
