import { join } from 'node:path'
import { expect, test } from 'vitest'
import { rejectedFile } from '../../src/import/rejected-file.js'
import { defineModel, sql, updateRecord } from '../../src/index.js'
import { withLockLimit } from '../../src/storing/lock-limit.js'
import { load, plan } from '../import/support.js'
import { useShapes } from '../shapes/support.js'

const { t, staff } = useShapes({
  schemaPath: join(import.meta.dirname, 'write.prisma'),
  config: {
    models: [
      ...['Lot', 'Seal'].map((name) => defineModel(name, { fields: { batch: { hidden: true } } })),
      defineModel('Part', { title: ['name', 'code', 'id'] }),
    ],
  },
  setup: `CREATE TABLE "Tag" (id text PRIMARY KEY, name text NOT NULL, "seenAt" timestamp UNIQUE);
    CREATE TABLE "Part" (code text PRIMARY KEY, name text, id integer, "madeAt" timestamp);
    CREATE TABLE "Lot" (id serial PRIMARY KEY, name text NOT NULL, batch text NOT NULL);
    CREATE TABLE "Seal" (id text PRIMARY KEY, name text NOT NULL, batch text NOT NULL);
    CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN NEW.batch = 'B1'; RETURN NEW; END $$;
    CREATE TRIGGER fill BEFORE INSERT ON "Lot" FOR EACH ROW
      WHEN (NEW.name = 'filled') EXECUTE FUNCTION fill();
    CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
    CREATE TRIGGER skip BEFORE INSERT OR UPDATE ON "Tag" FOR EACH ROW
      WHEN (NEW.name = 'skip') EXECUTE FUNCTION skip();
    CREATE TRIGGER skip BEFORE INSERT OR UPDATE ON "Part" FOR EACH ROW
      WHEN (NEW.id = 0) EXECUTE FUNCTION skip()`,
})
const MICROSECOND = '2026-01-01T00:00:00.000001Z'

test('a row that a trigger holds back is refused, by Prisma and by SQL alike', async () => {
  const tag = await staff.create('Tag', { name: 'kept' })
  await staff.create('Part', { code: 'A', id: 1 })
  const answers = [
    await staff.post('Tag/actions/new', { name: 'skip' }),
    await staff.post('Part/actions/new', { code: 'B', id: 0, madeAt: MICROSECOND }),
    await staff.edit('Tag', tag.id, { name: 'skip' }),
    await staff.edit('Part', 'A', { id: 0, madeAt: MICROSECOND }),
  ]
  expect(answers.map(({ notice }) => notice.message)).toEqual(
    ['added', 'added', 'changed', 'changed'].map(
      (done) => `A trigger kept this row from being ${done}.`,
    ),
  )
})

test.each(['Lot', 'Seal'])('a hidden column that a new %s needs is named', async (model) => {
  const reason = 'The column "batch" needs a value, which this form cannot give.'
  expect((await staff.post(`${model}/actions/new`, { name: 'x' })).notice.message).toBe(reason)
  expect((await load(t.context, model, 'name\nx\n')).rejections).toMatchObject([{ reason }])
})

test('the database may fill in a column that Prisma would ask for', async () => {
  await staff.create('Lot', { name: 'filled' })
  expect(await t.rows('SELECT batch FROM "Lot"')).toEqual([{ batch: 'B1' }])
})

test('a field named id that is not the key can be edited', async () => {
  await staff.create('Part', { code: 'C', id: 1 })
  expect((await staff.edit('Part', 'C', { id: 2 })).record.params.id).toBe(2)
})

test('a title leaves out a part that is empty text', async () => {
  await t.rows(`INSERT INTO "Part" VALUES ('E', '', 7)`)
  expect((await staff.show('Part', 'E')).title).toBe('E · 7')
})

test('rows whose key Prisma makes keep values that it would round, also unique ones', async () => {
  const times = ['000001', '000002', '5'].map((part) => `2026-01-01 00:00:00.${part}`)
  const file = ['name,seenAt', ...times.map((time) => `exact,${time}`)].join('\n')
  expect(await load(t.context, 'Tag', file)).toMatchObject({ created: 3 })
  const rows = await t.rows(`SELECT "seenAt"::text FROM "Tag" WHERE name = 'exact' ORDER BY 1`)
  expect(rows.map(({ seenAt }) => seenAt)).toEqual(times)
})

test('rows of JSON on one line are told apart, and only the rejected one comes back', async () => {
  const file = JSON.stringify([1, 'bad', 3].map((id) => ({ code: `part ${id}`, id })))
  const { rejections } = await load(t.context, 'Part', file)
  const { content } = rejectedFile((await plan(t.context, 'Part', file)).table, rejections)
  expect(JSON.parse(String(content))).toEqual([
    { 'Import problem': 'Line 2. id: Enter a whole number.', code: 'part bad', id: 'bad' },
  ])
})

test('a write waits only so long for a lock, and may work for longer', async () => {
  const context = { ...t.context, db: withLockLimit(t.db, 1) }
  await staff.create('Part', { code: 'D' })
  const [refusal] = await t.db.transaction(async (holder) => {
    await holder.execute(sql`SELECT FROM "Part" FOR UPDATE`)
    return Promise.all([
      updateRecord(context, 'Part', 'D', { id: 5 }).catch((error) => error),
      context.db.transaction((tx) => tx.execute(sql`SELECT pg_sleep(1.1)`)),
    ])
  })
  expect(refusal).toMatchObject({ name: 'Refusal', message: expect.stringMatching(/other work/) })
  expect((await updateRecord(context, 'Part', 'D', { id: 5 })).values.id).toBe(5)
})
