import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { runDuebook } from '../support/process.js'
import { contentsOf } from './contents.js'

const schemaPath = join(import.meta.dirname, '../jobs/scheduler/fixture/schema.prisma')
const setup = `
  CREATE TABLE _prisma_migrations AS SELECT 'first' AS migration_name;
  CREATE TABLE "Parcel" (id serial PRIMARY KEY, "isShipped" boolean NOT NULL DEFAULT false);
  CREATE TABLE hen (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, egg int NOT NULL,
    mother int REFERENCES hen, twice int GENERATED ALWAYS AS (egg * 2) STORED);
  CREATE TABLE egg (id int PRIMARY KEY, hen int NOT NULL REFERENCES hen, "odd ""name""" bytea,
    age interval, weight float8, notes json, tags text[]);
  ALTER TABLE hen ADD CONSTRAINT laid FOREIGN KEY (egg) REFERENCES egg;
  COMMENT ON CONSTRAINT laid ON hen IS 'Every hen has an egg.';
  CREATE TABLE visit (day date, hen int REFERENCES hen) PARTITION BY RANGE (day);
  CREATE TABLE visit_rest PARTITION OF visit DEFAULT;
  CREATE SEQUENCE tickets START 50;`
const unchecked = 'ALTER TABLE egg ADD CHECK (weight > 1) NOT VALID'
const source = useDatabase({ schemaPath, setup })
const target = useDatabase({ schemaPath, setup, migrations: 'none' })
const file = join(useFolder(), 'own.backup')

const run = (t, ...args: string[]) => runDuebook(args, { env: { DATABASE_URL: t.url } })

test('cycles, partitions, large values and tables without a model come back equal', async () => {
  await source.rows(`
    WITH hens AS (INSERT INTO hen (egg, mother) VALUES (7, 2), (7, 1))
    INSERT INTO egg VALUES (7, 1, convert_to(repeat('é\\', 300000), 'UTF8'), '-1 mon +2 days -3 s',
      0.1::float8 + 0.2, '{"b": 1,  "a": 2}', ARRAY['', NULL, '"']);
    INSERT INTO visit VALUES ('2026-01-01', 2);
    INSERT INTO "Parcel" DEFAULT VALUES;
    SELECT nextval('tickets');
    ${unchecked}`)
  expect((await run(source, 'backup', file, '--schema', schemaPath)).stderr).toBe('')
  expect((await run(target, 'restore', file)).stderr).toContain('name that with --schema')

  await target.rows(`${unchecked}; ALTER TABLE egg RENAME notes TO remarks`)
  const restore = () => run(target, 'restore', file, '--schema', schemaPath)
  expect((await restore()).stderr).toContain('lacks the column public.egg.notes of the type json')
  await target.rows('ALTER TABLE egg RENAME remarks TO notes')
  expect(await restore()).toMatchObject({ code: 0, stderr: '' })
  expect(await contentsOf(target.db)).toEqual(await contentsOf(source.db))
})
