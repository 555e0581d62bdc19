import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import express from 'express'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createRecord, mountDuebook, sql, type MountOptions } from '../../server/index.js'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { writeFiles } from '../support/guide.js'

const folder = useFolder()
const t = useDatabase({
  migrations: 'none',
  setup: `CREATE TABLE "Kiln" (id serial PRIMARY KEY, name text NOT NULL, spot point);
    CREATE SCHEMA "My shop";
    CREATE TYPE "My shop"."Glaze" AS ENUM ('MATT', 'GLOSS');
    CREATE TABLE "My shop"."Pot" (id serial PRIMARY KEY, glaze "My shop"."Glaze" NOT NULL)`,
})
const source = (more = '') => `datasource db {\n provider = "postgresql"\n ${more}\n}\n`
const generator = (lines: string) => `generator client {\n ${lines}\n output = "./made"\n}\n`
const kiln = (more = '') =>
  `model Kiln {\n id Int @id @default(autoincrement())\n name String\n ${more}\n}\n`
const pot =
  'enum Glaze {\n MATT\n GLOSS\n}\nmodel Pot {\n id Int @id @default(autoincrement())\n glaze Glaze\n}'
const files = {
  'five.prisma':
    generator(
      'provider = "prisma-client-js"\n previewFeatures = ["fullTextSearch", "postgresqlExtensions"]',
    ) +
    source('url = env("POOLED")\n directUrl = env("DIRECT")\n extensions = [citext]') +
    kiln(),
  'six/schema.prisma': generator('provider = "touch ran"') + source('url = env("DATABASE_URL")'),
  'six/models/kiln.prisma': kiln(),
  'seven.prisma': generator('provider = "prisma-client"') + source() + kiln(),
  'left-out.prisma': source() + kiln('spot Unsupported("point")?'),
  'pot.prisma': source() + pot,
  'mysql.prisma': source().replace('postgresql', 'mysql') + kiln(),
  'broken.prisma': source() + kiln('heat Degrees'),
  'throws.ts': 'throw new Error("No clay")',
}
writeFiles(folder, files)

async function mount(
  schema: string | undefined,
  { query = '', ...options }: MountOptions & { query?: string } = {},
) {
  const duebook = await mountDuebook(express(), {
    schema: schema && join(folder, schema),
    databaseUrl: t.url.split('?')[0] + query,
    env: { DUEBOOK_JOBS: 'off', DUEBOOK_ADMIN_PASSWORD: 'correct horse battery' },
    ...options,
  })
  onTestFinished(duebook.stop)
  return duebook.context
}

const outsideDuebook = `SELECT c.oid, c.xmin::text, relname FROM pg_class c
  WHERE relnamespace::regnamespace::text NOT IN ('duebook', 'pg_toast') UNION ALL
  SELECT oid, xmin::text, proname FROM pg_proc WHERE pronamespace::regnamespace::text <> 'duebook'
    AND oid NOT IN (SELECT objid FROM pg_depend JOIN pg_extension e ON e.oid = refobjid WHERE extname = 'unaccent')
  UNION ALL SELECT oid, xmin::text, extname FROM pg_extension WHERE extname <> 'unaccent' ORDER BY 1`

test.each(['five.prisma', 'six', 'seven.prisma'])(
  '%s works, and only `duebook` and the extension for search are added',
  async (schema) => {
    const before = [await t.rows(outsideDuebook), readdirSync(folder, { recursive: true })]
    const context = await mount(schema)
    expect((await createRecord(context, 'Kiln', { name: schema })).values.name).toBe(schema)
    expect([...context.catalog.models.keys()]).toEqual(['Kiln'])
    expect(context.catalog).toMatchObject({ jobs: [], mails: [], panels: [] })
    expect([await t.rows(outsideDuebook), readdirSync(folder, { recursive: true })]).toEqual(before)
  },
)

test("?schema= finds the tables and enums, for a job's SQL too, among Prisma's other parameters", async () => {
  const query = '?schema=My%20shop&connection_limit=1&pool_timeout=5&sslmode=prefer'
  const context = await mount('pot.prisma', { query })
  await createRecord(context, 'Pot', { glaze: 'MATT' })
  expect(await context.db.query(sql`SELECT glaze FROM "Pot"`)).toEqual([{ glaze: 'MATT' }])
})

test('what is left out is said at the start', async () => {
  const said = vi.spyOn(console, 'error').mockImplementation(() => undefined)
  onTestFinished(() => said.mockRestore())
  await mount('left-out.prisma')
  expect(said.mock.calls).toEqual([['Kiln.spot is left out, because its type is Unsupported.']])
})

const declaring = (options: object) => ({ config: { models: [{ name: 'Kiln', ...options }] } })

test.each<[string | undefined, object, string | RegExp]>([
  ['mysql.prisma', {}, 'the provider here is "mysql"'],
  ['broken.prisma', {}, /"Degrees"[^]*broken.prisma:\d+/],
  ['absent.prisma', {}, 'no Prisma schema at'],
  ['pot.prisma', {}, 'lacks the table public.Pot'],
  ['pot.prisma', { query: '?schema=duebook' }, "Duebook's own tables"],
  [undefined, { query: '?schema=shop' }, 'lives in the schema "public"'],
  [
    'six',
    { databaseUrl: undefined, env: { DATABASE_URL: '', DUEBOOK_DATA: folder } },
    'set DATABASE_URL',
  ],
  ['six', { config: join(folder, 'throws.ts') }, 'throws.ts could not be loaded (No clay)'],
  ['six', { config: { model: [] } }, 'The config has an unknown option, "model"'],
  ['six', { config: { models: {} } }, 'needs a list for "models"'],
  ['six', { config: { jobs: [{ name: 'fire', schedule: '* * * * *' }] } }, 'fire lacks "run"'],
  ['six', declaring({ name: 'Klin' }), 'Klin'],
  ['six', declaring({ list: ['nmae'] }), 'nmae'],
  ['six', declaring({ title: 'nmae' }), 'nmae'],
  ['six', declaring({ fields: { nmae: { label: 'Name' } } }), 'nmae'],
  ['six', declaring({ fields: { name: { hiden: true } } }), 'Kiln.name has an unknown option'],
  ['six', declaring({ expire: { at: 'name' } }), 'Kiln has an unknown option, "expire"'],
  ['six', declaring({ actions: { go: { job: 'fire' } } }), 'There is no job named "fire"'],
  [
    'six',
    declaring({ computed: { loud: { type: 'text', sql: ({ row }) => sql`upper(${row.nmae})` } } }),
    'nmae',
  ],
  [
    'six',
    declaring({ computed: { loud: { type: 'text', sql: () => sql`shout()` } } }),
    'Kiln.loud',
  ],
])('%s with %j is refused', async (schema, options, words) => {
  const refusal = await mount(schema, options).catch((error) => error)
  expect(refusal.constructor.name).toBe('Refusal')
  expect(refusal.message).toMatch(words)
})
