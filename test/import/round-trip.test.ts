import { beforeEach, expect, test } from 'vitest'
import { FORMATS } from '../../src/export/export-records.js'
import { schemaPath, tables } from '../shapes/support.js'
import { useDatabase } from '../support/database.js'
import { dump, load } from './support.js'

const t = useDatabase({ schemaPath, setup: tables, settings: { timeZone: 'Europe/Berlin' } })

const [ANA, BEN] = ['00000000-0000-4000-8000-000000000001', '00000000-0000-4000-8000-000000000002']
const TEXTS = ['', ' padded ', '=1+1', "'=1", '-5', '@x', '\tx', '007', 'a,"b"\r\nc\rd\n', 'NULL']
const ODD_TEXTS = ['e\u0301', '_x0041_ <&>\u0001', '="1"', "'", '"', '03/04/2026', '😀']
const ROWS = `
  INSERT INTO "every thing" VALUES (7, 'x', '00123', '${ANA}', 'MiXed', '192.0.2.1/24', -5, -32768,
    9007199254740993, 0.30000000000000004, 1.234, 12345678901234567890.123456789012345678901234567891,
    -19.99, 1234.5, false, '2026-10-25 00:30:00.001', '2026-03-01 12:00:00.123456+00', '0001-01-01',
    '23:59:59.999999', '10:00+05:30', 'so-so', '{"a": [1.10, 12345678901234567890], "b": null}',
    '{ "z": 1,  "z": 2 }', '\\x00ff10', '{"", " a,b ", "=1", "\\"\\\\"}', '{1,-2}', '{9007199254740993}',
    '{0.10000000000000000001}', '{1.5,NaN}', '{t,f}', '{"2026-03-01 12:00:00.000001+00"}', '{2026-03-04}',
    ARRAY['{"a": 1}', '"s"', 'null']::jsonb[], '{HAPPY,so-so}', '2020-01-01 10:00');
  INSERT INTO "every thing" (id, json, "plainJson", float, decimal, bytes, texts, timestamp, date, "updatedAt") VALUES
    (8, 'null', '"text"', '-Infinity', 1.234, '', '{}', '2026-10-25 01:30', '2026-03-04', '2020-01-01'),
    (9, '-5', 'true', 1e300, 0.000000000000000000000000000001, NULL, NULL, '2026-07-01 10:00', '1900-02-28', '2020-01-01');
  INSERT INTO "Defaults" (id, uuid, word, list) VALUES ('a', '${ANA}', '', '{}'), ('b', '${BEN}', 'hi', '{3}');
  INSERT INTO "other place"."Tenant" VALUES ('a/b, c', 1), ('2', 2), ('Z', 3), ('z', 4);
  INSERT INTO "Detail" VALUES ('a/b, c', NULL), ('z', '');
  INSERT INTO "Team" VALUES ('a/b, c', 'x y', 'go'), ('2', 'x y', NULL);
  INSERT INTO "Seat" VALUES (9007199254740993, 'a/b, c', 'x y'), (2, '2', NULL);
  INSERT INTO "Badge" VALUES ('gold', 1), ('none', NULL);
  INSERT INTO "Reading" VALUES ('2026-03-01 12:00:00.123456+00', '2026-03-01', 'so-so', '\\x01ff', 1.5, 'r');
  INSERT INTO "other place".topic VALUES ('a, b'), ('c');`
// An export has no secrets, so it cannot bring these back.
const PEOPLE = `
  INSERT INTO "User" VALUES ('${ANA}', 'Ana', 'secret-hash', 'secret-token', 1, '${BEN}'),
    ('${BEN}', 'Ben', 'secret-hash', NULL, NULL, '${ANA}');
  INSERT INTO "_Follows" VALUES ('${ANA}', '${BEN}');
  INSERT INTO "Session" VALUES ('secret-1', '${ANA}', NULL), ('secret-2', '${ANA}', NULL);`
const POSTS = `
  INSERT INTO "Post" (id, title, "authorId", "reviewerId") VALUES (5, 'One', '${ANA}', '${BEN}'), (6, 'One', '${BEN}', NULL);
  INSERT INTO "_PostTotopic" VALUES (5, 'a, b'), (5, 'c');
  INSERT INTO "Like" VALUES ('${BEN}', 5, 1);`
const IN_ORDER = 'Everything Defaults Tenant Detail Team Seat Badge Reading topic Post Like'.split(
  ' ',
)

beforeEach(async () => {
  await t.empty()
  await t.rows(ROWS + PEOPLE + POSTS)
  await t.rows(
    `INSERT INTO "every thing" (id, text, "updatedAt")
     SELECT 100 + n, text, '2020-01-01' FROM unnest($1::text[]) WITH ORDINALITY given (text, n)`,
    [[...TEXTS, ...ODD_TEXTS, null]],
  )
})

async function contents(extra = '') {
  const names = await t.rows<{ name: string }>(`
    SELECT relid::regclass::text AS name FROM pg_stat_user_tables WHERE schemaname <> 'duebook' ORDER BY 1`)
  const read = ({ name }: { name: string }) =>
    t.rows(`SELECT t::text ${extra} FROM ${name} t ORDER BY 1`)
  return Promise.all(names.map(read))
}

test.each(FORMATS)(
  'importing a %s export writes nothing, and it holds no secret',
  async (format) => {
    const before = await contents(', xmin::text')
    for (const model of t.context.catalog.models.keys()) {
      const file = await dump(t.context, model, format)
      expect(file.toString()).not.toMatch(/secret|passwordHash|apiToken|legacy/)
      const { rows, unchanged, rejections } = await load(t.context, model, file)
      expect({ model, unchanged, rejections }).toEqual({ model, unchanged: rows, rejections: [] })
      expect(rows).toBeGreaterThan(0)
    }
    expect(await contents(', xmin::text')).toEqual(before)
  },
)

test.each(FORMATS)('a %s export gives an empty database the same rows', async (format) => {
  const files = await Promise.all(IN_ORDER.map((model) => dump(t.context, model, format)))
  // As in Prisma, a list that is NULL is an empty list.
  const lists = 'texts ints bigInts decimals floats booleans instants dates jsons moods'.split(' ')
  await t.rows(
    `UPDATE "every thing" SET ${lists.map((name) => `"${name}" = coalesce("${name}", '{}')`)}`,
  )
  const before = await contents()
  await t.empty()
  await t.rows(PEOPLE)
  for (const [index, model] of IN_ORDER.entries()) {
    expect((await load(t.context, model, files[index]!)).rejections).toEqual([])
  }
  expect(await contents()).toEqual(before)
  const [next] = await t.rows(
    `SELECT nextval('"Post_id_seq"') AS post, nextval('"Seat_id_seq"') AS seat`,
  )
  expect(next).toEqual({ post: '7', seat: '9007199254740994' })
})

test('a dry run leaves a sequence where it was', async () => {
  const report = await load(t.context, 'Everything', 'id,text\n2147483647,far', { dryRun: true })
  expect(report.created).toBe(1)
  expect(await t.rows(`SELECT nextval('"every thing_id_seq"') AS id`)).toEqual([{ id: '1' }])
})

test('a changed file of the same size, and a cleared cell, are changes', async () => {
  expect((await load(t.context, 'Everything', 'id,bytes,int\n7,AQID,')).updated).toBe(1)
  const rows =
    await t.rows(`SELECT encode(bytes, 'hex') AS bytes, int, text, "updatedAt" > '2021-01-01' AS stamped
    FROM "every thing" WHERE id = 7`)
  expect(rows).toEqual([{ bytes: '010203', int: null, text: 'x', stamped: true }])
})

test('rows with no key that differ only in Json or a list are different records', async () => {
  for (const cells of ['[1],a', '[2],a', '[1],a;b']) {
    const file = `text,plainJson,texts,ints\nevent,${cells},`
    expect((await load(t.context, 'Everything', file)).created).toBe(1)
    expect((await load(t.context, 'Everything', file)).unchanged).toBe(1)
  }
})

test('Prisma makes the ids that are its own, beside values that it would round', async () => {
  const file = 'word,json\none,"{""n"": 12345678901234567890}"\ntwo,{}\nthree,'
  expect((await load(t.context, 'Defaults', file)).created).toBe(3)
  const rows = await t.rows(
    `SELECT word, json::text FROM "Defaults" WHERE id ~ '^c.{24}$' ORDER BY 1`,
  )
  expect(rows.map(({ json }) => json)).toEqual(['{"n": 12345678901234567890}', '{"a": 1}', '{}'])
  expect((await load(t.context, 'Defaults', file)).unchanged).toBe(3)
})

test('rows may refer to later rows and to each other, and one that cannot be tied is not left behind', async () => {
  const file = `name,passwordHash,manager,following
Cy,secret-cy,Di,Di; Ana
Di,secret-di,Cy,
Ed,secret-ed,Flo,
Flo,secret-flo,Nobody,`
  const { created, rejections } = await load(t.context, 'User', file)
  expect(created).toBe(2)
  expect(rejections.map(({ line, reason }) => [line, reason])).toEqual([
    [4, 'There is no user “Flo”.'],
    [5, 'There is no user “Nobody”.'],
  ])
  const pairs = await t.rows(`SELECT u.name || '>' || m.name AS pair FROM "User" u
    LEFT JOIN "User" m ON m.id = u."managerId" ORDER BY 1`)
  expect(pairs.map(({ pair }) => pair)).toEqual(['Ana>Ben', 'Ben>Ana', 'Cy>Di', 'Di>Cy'])
  expect(await load(t.context, 'User', file)).toMatchObject({
    created: 0,
    updated: 0,
    unchanged: 2,
  })
})
