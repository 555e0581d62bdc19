import { expect, test } from 'vitest'
import { applicationScripts } from '../../scripts/migration/application-scripts.js'
import { changesScript } from '../../scripts/migration/changes.js'
import { parseSources } from '../../scripts/migration/sources.js'
import { useDatabase } from '../support/database.js'

const FILE = `
CREATE TRIGGER stamp BEFORE INSERT ON locker FOR EACH ROW WHEN (is_big(NEW.size)) EXECUTE FUNCTION stamp('a;b');
CREATE VIEW big AS SELECT id, size FROM locker WHERE is_big(size);
CREATE FUNCTION area(side int) RETURNS int LANGUAGE sql IMMUTABLE AS $$ SELECT public.times(side, side) $$;
CREATE FUNCTION times(a int, b int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT a * b';
-- It's a comment; no more.
CREATE FUNCTION is_big(size bigint) RETURNS boolean LANGUAGE sql AS $$ SELECT size > 9 $$;
CREATE FUNCTION label() RETURNS text LANGUAGE sql AS $$ SELECT 'big' $$;
CREATE FUNCTION stamp() RETURNS trigger LANGUAGE plpgsql AS $body$ BEGIN NEW.note := label(); RETURN NEW; END $body$;
`
const t = useDatabase({
  migrations: 'duebook',
  setup: `CREATE TYPE finish AS ENUM ('wood'); CREATE TABLE locker (id int, size int, note text)`,
})

const sources = (text: string) => parseSources('lockers.sql', text)
const without = (pattern: string) => FILE.replace(new RegExp(`^CREATE ${pattern}.*`, 'gm'), '')

/** Migrates from FILE to `text`, and gives the start of each statement that it took. */
async function migrate(text: string, schemaChange = '') {
  let script = ''
  const undo = new Error('undo')
  await t.db
    .transaction(async (tx) => {
      await tx.client.query(await changesScript(tx, 'application', sources(FILE)))
      await tx.client.query('CREATE INDEX by_area ON locker (area(id))')
      script = await changesScript(tx, 'application', sources(text), schemaChange)
      await tx.client.query(script)
      expect(await changesScript(tx, 'application', sources(text))).toBe('')
      throw undo
    })
    .catch((error) => {
      if (error !== undo) throw error
    })
  return script.match(/^(CREATE( OR REPLACE)?|DROP|ALTER|REINDEX) \w+ \w+/gm) ?? []
}

test('layout and comments outside bodies are no change', async () => {
  const text = FILE.replaceAll(' RETURNS', ' -- why\n  returns').replace('side int', 'side integer')
  expect(await migrate(text.replaceAll('\n', '\r\n'))).toEqual([])
})

test('a changed body is replaced in place', async () => {
  expect(await migrate(FILE.replace('> 9', '> 8'))).toEqual(['CREATE OR REPLACE FUNCTION is_big'])
})

test('an index is rebuilt when its function, or one that this calls, changes', async () => {
  expect(await migrate(FILE.replace('a * b', 'a * b * 2'))).toEqual([
    'CREATE OR REPLACE FUNCTION times',
    'REINDEX INDEX by_area',
  ])
})

test.each([
  ['type', 'size bigint)', 'size numeric)'],
  ['default', 'size bigint)', 'size bigint DEFAULT 0)'],
])('a changed %s makes the function anew, with what stands on it', async (_, from, to) => {
  expect(await migrate(FILE.replace(from, to))).toEqual([
    'DROP TRIGGER stamp',
    'DROP VIEW big',
    'DROP FUNCTION is_big',
    'CREATE FUNCTION is_big',
    'CREATE TRIGGER stamp',
    'CREATE VIEW big',
  ])
})

test('a changed trigger is made anew, and what left the files is dropped', async () => {
  expect(await migrate(FILE.replace('BEFORE INSERT', 'BEFORE UPDATE'))).toEqual([
    'DROP TRIGGER stamp',
    'CREATE TRIGGER stamp',
  ])
  expect(await migrate(without('\\w+ stamp'))).toEqual([
    'DROP TRIGGER stamp',
    'DROP FUNCTION stamp',
  ])
})

test('a function may use a new column, and a new column a new function', async () => {
  const reader = `CREATE FUNCTION floors() RETURNS int LANGUAGE sql AS 'SELECT max(floor) FROM locker';`
  const ground = `CREATE FUNCTION ground() RETURNS int LANGUAGE sql AS 'SELECT 0';`
  expect(
    await migrate(FILE + reader + ground, 'ALTER TABLE locker ADD floor int DEFAULT ground();'),
  ).toEqual(['CREATE FUNCTION ground', 'ALTER TABLE locker', 'CREATE FUNCTION floors'])
})

test('triggers and views make way for a change of their column', async () => {
  expect(await migrate(FILE, 'ALTER TABLE locker ALTER size TYPE bigint;')).toEqual([
    'DROP TRIGGER stamp',
    'DROP VIEW big',
    'ALTER TABLE locker',
    'CREATE TRIGGER stamp',
    'CREATE VIEW big',
  ])
})

test('a new value of an enum comes in a migration before the function that uses it', async () => {
  const value = `ALTER TYPE "finish" ADD VALUE 'steel';`
  const user = `CREATE FUNCTION best() RETURNS finish LANGUAGE sql AS $$ SELECT 'steel'::finish $$;`
  expect(await applicationScripts(t.db, sources(user), value)).toEqual([
    value,
    `-- From lockers.sql\n${user}`,
  ])
})

test.each([
  [FILE.replace('SELECT size', 'SELECT width'), /lockers.sql:7: column "width" does not exist/],
  [FILE + FILE.split('\n')[4], /lockers.sql:10: function "times" already exists/],
  [without('FUNCTION label'), /lockers.sql:9: It calls label, which no file defines/],
  [without('FUNCTION area'), /index by_area depends on function area/],
  [FILE.replace("'big'", 'duebook.now()::text'), /lockers.sql:8: .* without the schema duebook/],
  [`${FILE}CREATE INDEX ON locker (id);`, /lockers.sql:10: Only CREATE FUNCTION/],
  [FILE.trim().slice(0, -1), /lockers.sql:8: The statement lacks its semicolon/],
])('mistake %# is refused with its cause', async (text, message) => {
  await expect(migrate(text)).rejects.toThrow(message)
})

test('the engine makes nothing outside its schema', async () => {
  const stray = sources(`CREATE FUNCTION one() RETURNS int LANGUAGE sql AS 'SELECT 1';`)
  await expect(changesScript(t.db, 'engine', stray)).rejects.toThrow('in the schema duebook')
})
