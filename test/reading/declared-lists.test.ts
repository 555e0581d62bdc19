// Lists over declarations that the shipped application has no example of.
import { expect, test } from 'vitest'
import type { Staff } from '../../src/base/roles.js'
import { flag, sql } from '../../src/index.js'
import { listRecords, type ListRequest } from '../../src/reading/lists/list.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import type { ModelDeclaration } from '../../src/schema/declarations/define-model.js'
import { schemaPath, tables } from '../shapes/support.js'
import { useDatabase } from '../support/database.js'

const visits = {
  type: 'integer',
  sql: ({ row }) => sql`SELECT count(*) FROM visits WHERE code = ${row.code}`,
  inBulk: { isZeroWithout: true, sql: () => sql`SELECT code, count(*) FROM visits GROUP BY 1` },
} satisfies NonNullable<ModelDeclaration['computed']>[string]

const models: ModelDeclaration[] = [
  {
    name: 'Tenant',
    fields: { code: { order: ({ row }) => sql`left(${row.code}, 2)` } },
    computed: {
      visits,
      seniority: { ...visits, order: ({ row }) => sql`-${row.serial}` },
      seatCount: { count: 'seats' },
      fee: { type: 'decimal', sql: ({ row }) => sql`${row.serial}::money` },
      alias: {
        type: 'text',
        sql: ({ row }) => sql`${row.code}`,
        where: ({ row }, value) => sql`${row.code} = ${value}`,
      },
      dueOn: {
        type: 'date',
        sql: ({ row, today }) => sql`${today} + ${row.serial}`,
        where: ({ row, today }, value) => sql`${row.serial} = ${value}::date - ${today}`,
      },
    },
  },
  {
    name: 'Seat',
    hideWhen: ['isSpare'],
    fields: { tenant: { order: ({ row }) => sql`${row.id} % 7` } },
    computed: { isSpare: { ...flag(({ row }) => sql`${row.id} > 1100`), reads: ['Post'] } },
  },
  { name: 'Post', hideWhen: ['isOld'], computed: { isOld: flag(() => sql`TRUE`) } },
  {
    name: 'Badge',
    computed: { number: { type: 'integer', sql: ({ row }) => sql`${row.label}::int` } },
  },
]

const t = useDatabase({
  schemaPath,
  config: { models },
  setup: `${tables};
    INSERT INTO "other place"."Tenant" SELECT 't' || n * 7919 % 1201, n FROM generate_series(1, 1200) n;
    INSERT INTO "Seat" ("tenantCode") SELECT code FROM "other place"."Tenant" ORDER BY serial;
    CREATE TABLE visits AS SELECT 't' || n % 1000 * 2 AS code FROM generate_series(1, 1900) n;
    CREATE INDEX ON visits (code);
    CREATE INDEX ON "Seat" ("tenantCode");
    INSERT INTO "every thing" ("updatedAt", inet) VALUES (now(), '10.0.0.1');
    INSERT INTO "User" (id, name, "passwordHash") VALUES (gen_random_uuid(), 'Ada', '');
    INSERT INTO "Post" (title, "authorId") SELECT 'Old', id FROM "User";
    INSERT INTO "Like" SELECT id, 1 FROM "User";
    DROP INDEX "Badge_label_key";
    INSERT INTO "Badge" SELECT generate_series(1, 200000);
    ANALYZE`,
})

const list = (name: string, request: Partial<ListRequest>, staff?: Staff) =>
  listRecords({ ...t.context, staff }, modelNamed(t.context.catalog, name), {
    page: 1,
    perPage: 200,
    fields: [],
    ...request,
  })

const TENANTS = 'SELECT code AS id FROM "other place"."Tenant" r'

test.each([
  ['a key with an order of its own', 'Tenant', 'code', `${TENANTS} ORDER BY left(code, 2), code`],
  [
    'a query in bulk that gives keys of no row',
    'Tenant',
    'visits',
    `${TENANTS} ORDER BY (SELECT count(*) FROM visits WHERE code = r.code), code`,
  ],
  ['an order beside a query in bulk', 'Tenant', 'seniority', `${TENANTS} ORDER BY serial DESC`],
  [
    'a reference with an order of its own',
    'Seat',
    'tenant',
    'SELECT id FROM "Seat" WHERE id <= 1100 ORDER BY id % 7, id',
  ],
])('pages skip no row when sorted by %s', async (_, model, sortBy, query) => {
  const paged = []
  for (let page = 1; page <= 6; page += 1) {
    paged.push(...(await list(model, { sortBy, page })).records.map(({ id }) => id))
  }
  expect(paged).toEqual((await t.rows(query)).map(({ id }) => id))
})

test.each([
  ['Tenant', 'alias', '119', 12],
  ['Tenant', 'alias~~is', 't119', 1],
  ['Tenant', 'dueOn', 'today+3', 1],
  ['Tenant', 'fee~~to', '5', 5],
  ['Everything', 'inet~~is', '10.0.0.1', 1],
  ['Everything', 'inet', '32', 0],
  ['Like', 'post~~empty', 'true', 0],
])('%s with the filter %s=%s has %i rows', async (model, key, value, total) => {
  expect(await list(model, { filters: { [key]: value } })).toMatchObject({ total })
})

test('a count leaves out hidden rows in bulk too, whoever asks', async () => {
  const staff = { role: 'viewer', overrides: { Post: 'none' } } as unknown as Staff
  expect((await list('Tenant', { filters: { seatCount: '0' } }, staff)).total).toBe(100)
  const { records } = await list('Tenant', { sortBy: 'seatCount', perPage: 100 }, staff)
  const seatless = await t.rows(`${TENANTS} WHERE serial > 1100 ORDER BY code`)
  expect(records.map(({ id }) => ({ id }))).toEqual(seatless)
})

test('a few neighbouring rows are counted, though the sample falls on them', async () => {
  const [{ first }] = await t.rows<{ first: number }>(
    'SELECT min(label::int) AS first FROM "Badge" TABLESAMPLE SYSTEM (1.5) REPEATABLE (0)',
  )
  const filters = { 'number~~from': String(first), 'number~~to': String(first + 219) }
  expect(await list('Badge', { filters, perPage: 10 })).toMatchObject({
    total: 220,
    totalIsEstimate: false,
  })
})
