import { describe, expect, test } from 'vitest'
import { rejectedFile } from '../../src/import/rejected-file.js'
import { runImport } from '../../src/import/run-import.js'
import { notesOnColumns } from '../../src/import/table/mapping.js'
import { Refusal, sql } from '../../src/index.js'
import { takeLock } from '../../src/rules/locks.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import { addStaff } from '../../src/staff/accounts.js'
import { schemaPath, tables } from '../shapes/support.js'
import { useDatabase } from '../support/database.js'
import { dump, load, plan } from './support.js'

const people = (count: number) =>
  Array.from({ length: count }, (_, at) => `m${at},m${at}@example.org`)
const csv = (header: string, lines: string[]) => [header, ...lines].join('\n')

describe('the shipped models', () => {
  const t = useDatabase({ emptyBeforeEach: true })
  const column = async (query: string) => (await t.rows(query)).map((row) => Object.values(row)[0])

  test('matches are updated, the rest created, and a missing column is left alone', async () => {
    await load(
      t.context,
      'User',
      'username,email,fullName\nana,a@example.org,Ana\nben,b@example.org,Ben',
    )
    const file = 'Username,E-mail\nANA,new@example.org\nben,b@example.org\ncy,c@example.org'
    const report = await load(t.context, 'User', file)
    expect(report).toMatchObject({ created: 1, updated: 1, unchanged: 1, matchedOn: 'username' })
    expect(
      await column(`SELECT concat_ws(' ', username, email, "fullName") FROM "User" ORDER BY id`),
    ).toEqual(['ana new@example.org Ana', 'ben b@example.org Ben', 'cy c@example.org'])
    expect((await load(t.context, 'User', file)).unchanged).toBe(3)
    expect(await column(`SELECT count(*)::int FROM duebook.history WHERE kind = 'import'`)).toEqual(
      [2],
    )
  })

  test('bad rows cost no others, and their file can be mended and sent again', async () => {
    await t.rows(`INSERT INTO "User" (username, email) VALUES ('taken', 'taken@example.org')`)
    const lines = people(400)
    lines[10] = 'm10,nonsense'
    lines[200] = 'other,m3@example.org'
    lines[300] = 'm300,m300@example.org,surplus'
    lines[397] = 'TAKEN,m397@example.org'
    const planned = await plan(t.context, 'User', csv('username,email', lines), { key: ['email'] })
    const { created, rejections } = await runImport(t.context, planned, {})
    expect(created).toBe(396)
    expect(rejections).toEqual([
      {
        line: 12,
        name: 'm10',
        column: 'email',
        value: 'nonsense',
        reason: expect.stringMatching(/e-mail address/),
      },
      {
        line: 202,
        name: 'other',
        column: 'email',
        value: 'm3@example.org',
        reason: 'Line 5 has the same email.',
      },
      {
        line: 302,
        name: 'm300',
        column: null,
        value: null,
        reason: expect.stringMatching(/3 cells/),
      },
      {
        line: 399,
        name: 'TAKEN',
        column: 'username',
        value: 'TAKEN',
        reason: expect.stringMatching(/already has/),
      },
    ])
    const mended = Buffer.from(rejectedFile(planned.table, rejections).content)
      .toString()
      .replace('nonsense', 'm10@example.org')
      .replace(',surplus', '')
      .replace('TAKEN', 'm397')
    expect(await load(t.context, 'User', mended)).toMatchObject({
      created: 4,
      rejected: 0,
      notes: [],
    })
  })

  test('a dry run and all-or-nothing change nothing, and a stopped import keeps whole batches', async () => {
    const file = csv('username,email', [...people(150), 'bad,no address'])
    expect(await load(t.context, 'User', file, { dryRun: true })).toMatchObject({
      created: 150,
      rejected: 1,
      isApplied: false,
    })
    expect(await load(t.context, 'User', file, { allOrNothing: true })).toMatchObject({
      created: 0,
      rejected: 1,
      isApplied: false,
    })
    expect(await column('SELECT count(*)::int FROM "User"')).toEqual([0])
    const stop = new AbortController()
    const running = { signal: stop.signal, progress: () => stop.abort() }
    const stopped = await runImport(t.context, await plan(t.context, 'User', file), running)
    expect(stopped).toMatchObject({ created: 100, remaining: 51 })
    expect(await load(t.context, 'User', file)).toMatchObject({ created: 50, unchanged: 100 })
  })

  test('rows with no key are matched whole, equal ones by their count', async () => {
    const file = 'title,pages\nEmma,400\nEmma,400\nEmma,380'
    expect((await load(t.context, 'Book', file)).created).toBe(3)
    expect(await load(t.context, 'Book', `${file}\nEmma,400`)).toMatchObject({
      created: 1,
      unchanged: 3,
    })
    const { rejections } = await load(t.context, 'Book', 'title,pages\nEmma,1', { key: ['title'] })
    expect(rejections[0]?.reason).toBe('4 books have this title. Match on the ID.')
  })

  test('a row with no id does not take the id of a later row', async () => {
    await load(t.context, 'Book', 'id,title,pages\n,First,1\n1,Second,2')
    expect(await column('SELECT title FROM "Book" ORDER BY id')).toEqual(['Second', 'First'])
  })

  test('references are found by id or by a unique title, and totals follow', async () => {
    await load(t.context, 'User', 'username,email\nana,a@example.org')
    await load(t.context, 'Book', 'title,pages\nEmma,400\nTwin,1\nTwin,2\n1984,300\n2,9')
    await load(t.context, 'ReadingStats', 'user\nAna')
    const books = ['emma', '3', '1984', 'Twin', '2', 'Lost']
    const file = csv(
      'stats,book,pagesRead',
      books.map((book) => `1,${book},1`),
    )
    const { rejections } = await load(t.context, 'BookRead', file)
    expect(rejections.map(({ reason }) => reason)).toEqual([
      '“Twin” could be 2 books. Give the ID, in a column headed “bookId”.',
      '“2” could be 2 books. Give the ID, in a column headed “bookId”.',
      'There is no book “Lost”.',
    ])
    expect(await column('SELECT "bookId" FROM "BookRead" ORDER BY id')).toEqual([1, 3, 4])
    expect(await column('SELECT "totalPagesRead" FROM "ReadingStats"')).toEqual([3])
  })

  test('unknown, computed and doubled columns are named', async () => {
    const { table } = await plan(
      t.context,
      'User',
      'username,Shoe size,balance,email,E-Mail \na,1,2,x,y',
    )
    expect(notesOnColumns(table.headers, table.skipped)).toEqual([
      'Not imported (no field has such a name): “Shoe size”.',
      'Not imported (computed or read-only): “balance”.',
      'Not imported (another column gives the same field): “E-Mail”.',
    ])
    const problemsOf = async (file: string) =>
      (await plan(t.context, 'User', file)).table.problems.join()
    expect(await problemsOf('username,email,email\na,b,c')).toMatch(/give the same field/)
    const { problems } = (await plan(t.context, 'Book', 'Nick,pages\na,1')).table
    expect(problems.join()).toMatch(/need “Title”/)
    expect(await problemsOf('ana,a@example.org')).toMatch(/No column is a field of members/)
  })

  test('roles, edit locks and deferred rules hold as in the form', async () => {
    const account = (name: string) =>
      addStaff(t.context, {
        email: `${name}@example.org`,
        password: 'correct horse battery',
        role: 'editor',
      })
    const [holder, staff] = [await account('holder'), await account('importer')]
    await load(t.context, 'Note', 'title\nOne\nTwo')
    await takeLock({ ...t.context, staff: holder }, modelNamed(t.context.catalog, 'Note'), '1')
    const as = { ...t.context, staff }
    for (const [model, file] of Object.entries({
      Note: 'id,title\n1,A\n2,B',
      NoteLine: 'note,text\n1,a\n2,b',
    })) {
      const { rejections } = await load(as, model, file)
      expect(rejections).toMatchObject([
        { line: 2, reason: expect.stringMatching(/is editing “One”/) },
      ])
    }
    const viewer = { ...t.context, staff: { ...staff, overrides: { Note: 'viewer' as const } } }
    await expect(load(viewer, 'Note', 'title\nThree')).rejects.toThrow(/does not let you change/)
    const { rejections } = await load(as, 'Organisation', 'name\nMine')
    expect(rejections[0]?.reason).toMatch(/admin/)

    await load(as, 'User', csv('username,email', people(2)))
    await load(as, 'Project', 'profile,name\nm0,Home\nm1,Work')
    await load(as, 'Tag', 'profile,name\nm0,red')
    await load(as, 'Task', 'project,name,tags,parent\nHome,Paint,red,Sweep\nHome,Sweep,,')
    const moved = await load(as, 'Task', 'name,project,priority\nPaint,Work,1\nSweep,Home,1', {
      key: ['name'],
    })
    expect(moved).toMatchObject({
      updated: 1,
      rejections: [{ line: 2, reason: expect.stringMatching(/tags/) }],
    })
    expect((await load(as, 'Task', await dump(as, 'Task'))).unchanged).toBe(2)
  })
})

describe('hooks', () => {
  const saved: string[] = []
  const t = useDatabase({
    schemaPath,
    setup: tables,
    config: {
      models: [
        {
          name: 'topic',
          async beforeSave({ db }) {
            const rows = await db.query(sql`SELECT FROM "other place".topic`)
            if (rows.length >= 2) throw new Refusal('There is room for two topics.')
          },
          afterSave: ({ id }) => void saved.push(id),
        },
      ],
    },
  })

  test('a hook that reads the database finds the earlier rows of the file', async () => {
    const { rejections } = await load(t.context, 'topic', 'name\na\nb\nc')
    expect(rejections).toMatchObject([{ line: 4, reason: 'There is room for two topics.' }])
    expect(saved).toEqual(['a', 'b'])
  })
})
