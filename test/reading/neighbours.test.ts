import { beforeAll, expect, test } from 'vitest'
import { loadSampleData } from '../../src/app/sample-data.js'
import { listRecords } from '../../src/reading/lists/list.js'
import { neighboursOf } from '../../src/reading/lists/neighbours.js'
import { isShown } from '../../src/schema/catalog/presentation.js'
import { useShapes } from '../shapes/support.js'
import { useDatabase } from '../support/database.js'

const { t, staff } = useShapes()
const shipped = useDatabase()

beforeAll(() =>
  t.rows(`
    INSERT INTO "every thing" ("updatedAt", text, int, mood, "an instant", float, boolean)
    SELECT now(), (ARRAY['b', 'B', NULL, ''])[n % 4 + 1], nullif(n % 3, 0), (ARRAY['so-so', NULL, 'HAPPY'])[n % 3 + 1]::"other place".mood_kind,
      '2026-01-01'::timestamptz + nullif(n % 4, 1) * interval '1 microsecond', (ARRAY['NaN', 0.1, NULL]::float8[])[n % 3 + 1], n % 2 = 0
    FROM generate_series(1, 8) n;
    INSERT INTO "other place"."Tenant" VALUES ('a/b', 1), ('c', 2);
    INSERT INTO "Team" VALUES ('a/b', 'x', NULL), ('a/b', 'y', 'go'), ('c', 'x', NULL), ('c', 'y', 'go');
    INSERT INTO "Badge" VALUES ('one', NULL), ('two', 2), ('three', NULL), ('four', 1), ('five', 2)`),
)

async function expectStepsToFollowList(context, name, request, most = 100) {
  const model = context.catalog.models.get(name)
  const { records } = await listRecords(context, model, {
    ...request,
    page: 1,
    perPage: most + 1,
    fields: [],
  })
  const ids = records.map(({ id }) => id)
  for (const [index, id] of ids.slice(0, most).entries()) {
    expect(
      await neighboursOf(context, model, id, request),
      `${name} ${JSON.stringify(request)} ${id}`,
    ).toEqual({
      previous: ids[index - 1],
      next: ids[index + 1],
    })
  }
  return ids.length
}

test.each([
  ['Everything', ['', 'text', 'int', 'mood', 'instant', 'float', 'boolean', 'date']],
  ['Team', ['', 'motto', 'tenant', 'slug']],
  ['Badge', ['tenant']],
])('steps through %s follow the list, with ties and NULLs', async (name, fields) => {
  for (const sortBy of fields) {
    for (const direction of ['asc', 'desc']) {
      expect(await expectStepsToFollowList(t.context, name, { sortBy, direction })).toBeGreaterThan(
        3,
      )
    }
  }
})

test('so do those by a computed field or a declared order', async () => {
  await shipped.db.transaction((db) => loadSampleData({ ...shipped.context, db }))
  for (const { name, fields } of shipped.context.catalog.models.values()) {
    for (const field of fields.values()) {
      if (!field.sortable || !isShown(field) || !(field.kind === 'computed' || field.order))
        continue
      await expectStepsToFollowList(
        shipped.context,
        name,
        { sortBy: field.name, direction: 'desc' },
        3,
      )
    }
  }
})

test('they keep to the filter, also from a record that has left it', async () => {
  const query = { 'filters.boolean': true, sortBy: 'id' }
  const { previous, next } = await staff.get('Everything/records/5/neighbours', query)
  expect([previous.id, next.id]).toEqual(['4', '6'])
  expect((await staff.get('Everything/records/4/neighbours', query)).next.id).toBe('6')
  expect((await staff.get('Everything/records/4/neighbours', { sortBy: 'json' })).status).toBe(400)
  expect((await staff.get('Everything/records/99/neighbours')).status).toBe(404)
})

test('a group takes two ranges of one field as alternatives', async () => {
  const query = {
    'filters.1|id~~to': 2,
    'filters.1-2|id~~from': 6,
    'filters.1-2|id~~to': 7,
    sortBy: 'id',
  }
  expect((await staff.list('Everything', query)).records.map(({ id }) => id).join()).toBe('1,2,6,7')
})
