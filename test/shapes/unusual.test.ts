import { join } from 'node:path'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { editOperation } from '../../src/bulk/edit.js'
import { sql } from '../../src/database/sql.js'
import { FORMATS } from '../../src/export/export-records.js'
import { checkTables } from '../../src/opening/table-check.js'
import { transact } from '../../src/storing/transact.js'
import { dump as contents, remove, undo } from '../history/support.js'
import { dump, load } from '../import/support.js'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const MODELS = ['Odd', 'Made', 'Slug', 'Span']
const t = useDatabase({
  schemaPath: join(import.meta.dirname, 'unusual.prisma'),
  setup: `
    CREATE TABLE "Odd" (id text PRIMARY KEY, name text NOT NULL, day date, at timestamptz, local timestamp(3),
      clock time, zoned timetz, number numeric, texts text[], numbers int[], bigs bigint[], days date[], jsons jsonb[]);
    CREATE TABLE "Made" (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, first text NOT NULL,
      shown text NOT NULL GENERATED ALWAYS AS ('Dr ' || first) STORED,
      size int GENERATED ALWAYS AS (length(first)) STORED, serial int GENERATED ALWAYS AS IDENTITY (START 7));
    CREATE TABLE "Slug" (slug text GENERATED ALWAYS AS (lower(name)) STORED PRIMARY KEY, name text NOT NULL);
    CREATE TABLE "Span" (until timestamptz, day date, size numeric, ok boolean NOT NULL DEFAULT false,
      PRIMARY KEY (until, day, size));
    CREATE TABLE "Coded" (code text PRIMARY KEY, name text NOT NULL);
    CREATE FUNCTION recode() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN NEW.code = upper(NEW.name); RETURN NEW; END$$;
    CREATE TRIGGER recode BEFORE UPDATE ON "Coded" FOR EACH ROW EXECUTE FUNCTION recode()`,
})
beforeAll(() => checkTables(t.db, t.context.catalog))
const admin = useAdmin(t)
let staff: Client
beforeAll(async () => void (staff = await admin.signIn()))

const empty = () => t.rows(`TRUNCATE "${MODELS.join('", "')}" RESTART IDENTITY`)
beforeEach(async () => {
  await empty()
  await t.rows(`
    INSERT INTO "Odd" VALUES
      ('a', 'a', 'infinity', '-infinity', 'infinity', '24:00', '24:00+02', 'NaN', '{{a,b},{c,NULL}}',
        '{{{1},{2}}}', '{{9007199254740993}}', '{infinity,NULL}', '{{1,true},{"[2]",NULL}}'),
      ('b', '', '0005-02-29 BC', '0044-03-15 12:00:00.5+00 BC', '12026-01-01 10:00', NULL,
        '10:00+05:30:15', '-Infinity', '{a,NULL}', '{}', '{}', '{"0044-03-15 BC"}', '{"[1]","[2]"}');
    INSERT INTO "Made" (first) VALUES ('Ann');
    INSERT INTO "Slug" (name) VALUES ('Ann'), ('Ben');
    INSERT INTO "Span" VALUES ('infinity', '-infinity', 'NaN'), ('0044-03-15 12:00+00 BC', '12026-01-01', 1)`)
})

test.each(FORMATS)('a %s export changes nothing, and fills empty tables', async (format) => {
  const before = await contents(t)
  const files = await Promise.all(MODELS.map((model) => dump(t.context, model, format)))
  for (const outcome of ['unchanged', 'created'] as const) {
    for (const [at, model] of MODELS.entries()) {
      const report = await load(t.context, model, files[at]!)
      expect([model, report.rejections, report[outcome]]).toEqual([model, [], report.rows])
    }
    expect(await contents(t)).toEqual(before)
    await empty()
  }
})

test('an edit and a delete of each are undone', async () => {
  const before = await contents(t)
  const cleared = Object.fromEntries(
    [...t.context.catalog.models.get('Odd')!.columns.keys()].map((name) => [name, null]),
  )
  const edits = [{ ...cleared, name: 'x' }, { first: 'Bo' }, { name: 'Cy' }, { ok: true }]
  for (const [at, model] of MODELS.entries()) {
    for (const { id } of (await staff.list(model)).records) {
      for (const change of [
        () => staff.edit(model, id, edits[at]!),
        () => remove(staff, model, id),
      ]) {
        const { notice } = await change()
        expect(await contents(t), notice.message).not.toEqual(before)
        const undone = await undo(staff, notice.undo)
        expect(await contents(t), undone.notice.message).toEqual(before)
      }
    }
  }
})

test('a list of lists is listed and edited as one', async () => {
  expect((await staff.show('Odd', 'a')).params['numbers.0']).toEqual([[1], [2]])
  const ragged = await staff.edit('Odd', 'a', { numbers: [[1], [2, 3]] })
  expect(ragged.record.errors.numbers?.message).toMatch(/same length/)
  await staff.edit('Odd', 'a', { numbers: [['1'], ['5']] })
  expect(await t.rows(`SELECT numbers::text FROM "Odd" WHERE id = 'a'`)).toEqual([
    { numbers: '{{1},{5}}' },
  ])
})

test('Prisma makes an id beside such values, and a day that never was is rejected', async () => {
  const file = 'name,day,number,numbers\nnew,infinity,NaN,"[[1],[2]]"\nbad,0004-02-29 BC,,'
  expect(await load(t.context, 'Odd', file)).toMatchObject({
    created: 1,
    rejections: [{ line: 3 }],
  })
  const rows = await t.rows(
    `SELECT concat_ws(' ', day, number, numbers) AS text FROM "Odd" WHERE name = 'new'`,
  )
  expect(rows).toEqual([{ text: 'infinity NaN {{1},{2}}' }])
})

test('generated columns are read-only, and a generated key follows every kind of edit', async () => {
  const { params } = await staff.create('Made', { first: 'Bo', shown: 'x', serial: 1 })
  expect(params).toMatchObject({ shown: 'Dr Bo', size: 2, serial: 8 })
  expect((await staff.edit('Slug', 'ann', { name: 'Cy' })).record.id).toBe('cy')
  expect(await load(t.context, 'Slug', 'slug,name\ncy,Di\nben,Ed')).toMatchObject({ updated: 2 })
  await remove(staff, 'Slug', 'di')
  const model = t.context.catalog.models.get('Slug')!
  const bulk = await editOperation(t.context, model, 'name', 'Flo')
  await transact(t.context, model, (writing) => bulk.onRecords(writing, () => sql`TRUE`))
  expect(await t.rows('SELECT kind FROM duebook.history ORDER BY id DESC LIMIT 1')).toEqual([
    { kind: 'edit' },
  ])
  expect(await t.rows('SELECT slug FROM "Slug"')).toEqual([{ slug: 'flo' }])
})

test('so does a key that a trigger sets', async () => {
  await staff.create('Coded', { code: 'A', name: 'a' })
  expect((await staff.edit('Coded', 'A', { name: 'b' })).record.id).toBe('B')
})
