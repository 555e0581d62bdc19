import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { useShapes } from '../shapes/support.js'
import { allKept, dump, historyOf, previewOf, remove, undo } from './support.js'

const EVERYTHING = {
  text: 'a\n"b" \\ 😀',
  short: ' x ',
  uuid: '123e4567-e89b-12d3-a456-426614174000',
  citext: 'MiXed',
  inet: '192.0.2.1',
  int: -5,
  bigInt: '9007199254740993',
  float: 0.1,
  real: 1.5,
  decimal: '0.12345678901234567891',
  price: '1.50',
  money: '12.34',
  boolean: false,
  timestamp: '2020-01-02T03:04:05.678Z',
  instant: '2020-01-02T03:04:05.678901Z',
  date: '2020-02-29',
  time: '01:02:03.000004',
  zonedTime: '01:02:03+02:00',
  mood: 'SO_SO',
  json: '{"n": 12345678901234567890.10}',
  plainJson: '{"b":1,  "a":2}',
  bytes: 'AAH/',
  texts: ['NULL', 'a,b', ''],
  ints: [1],
  bigInts: ['9007199254740993'],
  instants: ['2020-01-02T03:04:05.678901Z'],
  jsons: ['null', '[1]'],
  moods: ['SO_SO'],
}

describe('on every type and key', () => {
  const { t, staff } = useShapes()
  const roundTrip = async (model: string, id: string) => {
    const before = await dump(t)
    const { notice } = await remove(staff, model, id)
    expect(await dump(t)).not.toEqual(before)
    expect((await undo(staff, notice.undo)).notice.message).toMatch(/^Restored “[^”]*”\.$/)
    expect(await dump(t)).toEqual(before)
  }
  const addUser = (name: string) => staff.create('User', { name, passwordHash: 'hunter2' })

  test('a delete and an edit are undone exactly', async () => {
    const { id, params } = await staff.create('Everything', EVERYTHING)
    await roundTrip('Everything', id)
    const emptied = Object.entries(EVERYTHING).map(([name, value]) => [
      name,
      Array.isArray(value) ? [] : null,
    ])
    const { notice } = await staff.edit('Everything', id, {
      ...Object.fromEntries(emptied),
      bytes: 'BBBB',
    })
    expect((await undo(staff, notice.undo)).notice.type).toBe('success')
    expect((await staff.show('Everything', id)).params).toEqual({
      ...params,
      updatedAt: expect.any(String),
    })
    expect(await t.rows(`SELECT encode(bytes, 'base64') FROM "every thing"`)).toEqual([
      { encode: 'AAH/' },
    ])
  })

  test('a file of the same size conflicts, and one over 10 MB is not kept', async () => {
    const { id } = await staff.create('Everything', { bytes: 'AAAA' })
    const { notice } = await staff.edit('Everything', id, { bytes: 'BBBB' })
    await staff.edit('Everything', id, { bytes: 'CCCC' })
    expect((await undo(staff, notice.undo)).notice.message).toMatch(
      /“Bytes” .* has been changed since/,
    )
    await t.rows(`UPDATE "every thing" SET bytes = repeat('x', 10000001)::bytea WHERE id = $1`, [
      id,
    ])
    expect((await previewOf(staff, 'Everything', id)).undo).toEqual({
      obstacle: 'It involves more than 10 MB of data.',
    })
    expect((await staff.edit('Everything', id, { bytes: 'AAAA' })).notice.undo).toBeUndefined()
    expect((await historyOf(staff, 'Everything', id))[0]).toMatchObject({
      canUndo: false,
      obstacle: expect.stringMatching(/10 MB/),
    })
  })

  test('a long text is shown around its change, and undone whole', async () => {
    const text = `x${'😀'.repeat(5000)}old${'😀'.repeat(5000)}`
    const { id } = await staff.create('Everything', { text })
    const { notice } = await staff.edit('Everything', id, { text: text.replace('old', 'new') })
    const { after } = (await historyOf(staff, 'Everything', id))[0]!.changes[0]!.fields.text!
    expect(after).toEqual({
      isCut: true,
      value: expect.stringMatching(/^…😀{100}new😀{800,900}…$/u),
    })
    await undo(staff, notice.undo)
    expect((await staff.show('Everything', id)).params.text).toBe(text)
  })

  test('composite keys, links, and columns that Prisma ignores come back', async () => {
    const reading = await staff.create('Reading', {
      takenAt: '2020-01-02T03:04:05.678901Z',
      day: '2020-01-02',
      mood: 'SO_SO',
      digest: '\\x00ff',
      amount: '1.5',
    })
    await roundTrip('Reading', reading.id)
    const user = await addUser('Ann')
    await staff.create('topic', { name: 'a, b' })
    const post = await staff.create('Post', { title: 'Hi', author: user.id })
    await staff.create('Like', { user: user.id, post: post.id })
    await t.rows(`UPDATE "Post" SET area = '<(1,2),3>', legacy = 'old'`)
    const [topic] = (await staff.list('topic')).records
    await staff.edit('Post', post.id, { topics: [topic!.id] })
    await roundTrip('Post', post.id)
    await roundTrip('topic', topic!.id)
  })

  test('unlinked rows are linked again, unless they were given another', async () => {
    await staff.create('Tenant', { code: 'a', serial: 1 })
    await staff.create('Tenant', { code: 'b', serial: 2 })
    await staff.create('Detail', { tenant: 'a' })
    await staff.create('Badge', { label: 'gold', tenant: 'a' })
    await roundTrip('Tenant', 'a')
    const { notice } = await remove(staff, 'Tenant', 'a')
    await staff.edit('Badge', 'gold', { tenant: 'b' })
    expect((await undo(staff, notice.undo)).notice.message).toMatch(
      /“gold” has since been given another tenant/,
    )
    await staff.create('Tenant', { code: 'a', serial: 3 })
    expect((await undo(staff, notice.undo)).notice.message).toMatch(/now has the same id/)
  })

  test('a required secret or an unknown table makes a delete final, and no secret is kept', async () => {
    const user = await addUser('Bea')
    const session = await staff.create('Session', { sessionToken: 'sesame', user: user.id })
    expect((await previewOf(staff, 'User', user.id)).undo).toEqual({
      obstacle:
        'It involves a secret (password hash and session token), of which Duebook keeps no copy.',
    })
    await remove(staff, 'Session', session.id)
    expect((await remove(staff, 'User', user.id)).notice).toEqual({
      type: 'success',
      message: 'Deleted “Bea”.',
    })
    expect(await allKept(t)).not.toMatch(/hunter2|sesame/)

    await t.rows(`CREATE TABLE unlisted (code text REFERENCES "other place"."Tenant" ON DELETE CASCADE);
      INSERT INTO unlisted VALUES ('b')`)
    expect((await previewOf(staff, 'Tenant', 'b')).undo).toEqual({
      obstacle: expect.stringMatching(/does not show/),
    })
  })
})

describe('with relationMode "prisma"', () => {
  const { t, staff } = useShapes({
    schemaPath: join(import.meta.dirname, '../shapes/no-foreign-keys.prisma'),
    setup: `CREATE TABLE "Folder" AS SELECT '123e4567-e89b-12d3-a456-426614174000'::uuid AS id;
      CREATE TABLE "File" AS SELECT 1 AS id, id AS "folderId" FROM "Folder";
      CREATE TABLE "Pin" AS SELECT 1 AS id, 1 AS "fileId"`,
  })

  test('a row comes back only once its parent has', async () => {
    const before = await dump(t)
    const file = await remove(staff, 'File', 1)
    const folder = await remove(staff, 'Folder', EVERYTHING.uuid)
    expect((await undo(staff, file.notice.undo)).notice.message).toMatch(/Restore that first/)
    await undo(staff, folder.notice.undo)
    await undo(staff, file.notice.undo)
    expect(await dump(t)).toEqual(before)
  })
})

describe('on a database with habits of its own', () => {
  const { t, staff } = useShapes({
    schemaPath: join(import.meta.dirname, 'habits.prisma'),
    setup: `
      CREATE TABLE "Shelf" (id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL,
        shout text GENERATED ALWAYS AS (upper(name)) STORED, "apiToken" text,
        stocked integer NOT NULL DEFAULT 0, "bestId" integer);
      CREATE TABLE "Jar" (id serial PRIMARY KEY, "shelfId" integer NOT NULL REFERENCES "Shelf" ON DELETE CASCADE);
      ALTER TABLE "Shelf" ADD FOREIGN KEY ("bestId") REFERENCES "Jar" ON DELETE SET NULL;
      CREATE FUNCTION stock() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN UPDATE "Shelf" SET stocked = stocked + 1 WHERE id = NEW."shelfId"; RETURN NULL; END $$;
      CREATE TRIGGER stock AFTER INSERT ON "Jar" FOR EACH ROW EXECUTE FUNCTION stock();
      INSERT INTO "Shelf" (name) VALUES ('top');
      INSERT INTO "Jar" ("shelfId") VALUES (1), (1);
      UPDATE "Shelf" SET "bestId" = 2`,
  })

  test('generated columns, a counting trigger and a circle of references come back as they were', async () => {
    const before = await dump(t)
    await undo(staff, (await staff.edit('Shelf', 1, { name: 'low' })).notice.undo)
    expect(await dump(t)).toEqual(before)
    await t.rows(`UPDATE "Shelf" SET "apiToken" = 'sesame'`)
    expect((await previewOf(staff, 'Shelf', 1)).undo).toEqual({ days: 30, losesSecrets: true })
    const { notice } = await remove(staff, 'Shelf', 1)
    expect(await allKept(t)).not.toContain('sesame')
    expect((await undo(staff, notice.undo)).notice.message).toBe(
      'Restored “top”. Secrets were not kept, and are now empty.',
    )
    expect(await dump(t)).toEqual(before)
  })
})
