import { randomBytes } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import pg from 'pg'
import { expect, inject, onTestFinished, test } from 'vitest'
import { application } from '../../server/application.js'
import { backUp } from '../../src/backup/back-up.js'
import { writeSections } from '../../src/backup/file.js'
import { checkedBackup } from '../../src/backup/manifest.js'
import { restore } from '../../src/backup/restore.js'
import { withoutValues } from '../../src/base/log.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { raw } from '../../src/database/sql.js'
import { openDuebook, reachDatabase } from '../../src/opening/open.js'
import { listRecords } from '../../src/reading/lists/list.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { transact } from '../../src/storing/transact.js'
import { createRecord } from '../../src/writing/by-name.js'
import { useFolder } from '../support/folder.js'
import { canRun } from '../support/installed.js'
import { runDuebook } from '../support/process.js'

const folder = useFolder()
const hasLocale = (name: string) => canRun('sh', '-c', `locale -a | grep -q ${name}.utf8`)
const moneySchema = join(import.meta.dirname, 'money.prisma')
const FEES = 'CREATE TABLE "Fee" (id serial PRIMARY KEY, amount money, parts money[])'
const C_LOCALE = `LOCALE_PROVIDER libc LOCALE 'C'`

async function ask(url: string, text: string) {
  const client = new pg.Client(url)
  await client.connect()
  const results = await client.query({ text, rowMode: 'array' }).finally(() => client.end())
  return [results].flat().at(-1)!.rows
}

const [[serverVersion]] = await ask(inject('serverUrl'), 'SHOW server_version_num')

/** A database made with `options`, in which every session has `settings`. */
async function database({ options = '', settings = [], setup = 'SELECT' } = {}) {
  const name = `test_${randomBytes(6).toString('hex')}`
  await ask(inject('serverUrl'), `CREATE DATABASE ${name} TEMPLATE template0 ${options}`)
  onTestFinished(() => ask(inject('serverUrl'), `DROP DATABASE ${name} WITH (FORCE)`))
  const url = inject('serverUrl').replace('/postgres?', `/${name}?`)
  await ask(url, [setup, ...settings.map((each) => `ALTER DATABASE ${name} SET ${each}`)].join(';'))
  return url
}

function optionsFor(DATABASE_URL: string, schemaPath?: string) {
  const settings = readSettings({ DATABASE_URL })
  if (schemaPath) return { settings, schemaPath }
  const config = application(settings)
  return { settings, schemaPath: shippedSchemaPath, config, migrateSchema: true }
}

async function open(url: string, schemaPath?: string) {
  const { context, close } = await openDuebook(optionsFor(url, schemaPath))
  onTestFinished(close)
  return context
}

async function restoreInto(url: string, file: string, schemaPath?: string) {
  const { db, catalog, close } = await reachDatabase(optionsFor(url, schemaPath))
  await restore(db, await checkedBackup(file), { catalog, isShipped: !schemaPath }).finally(close)
}

async function copyOf(context, url: string, schemaPath?: string) {
  const file = join(folder, randomBytes(6).toString('hex'))
  await backUp(context, file, { isShipped: !schemaPath })
  await restoreInto(url, file, schemaPath)
  return url
}

test.runIf(hasLocale('de_DE'))('money is the same under a German lc_monetary', async () => {
  const url = await database({ settings: [`lc_monetary = 'de_DE.utf8'`], setup: FEES })
  writeFileSync(join(folder, 'fees.json'), '[{"amount": "12.50"}, {"amount": "-1234.5"}]')
  const args = ['import', 'Fee', join(folder, 'fees.json'), '--schema', moneySchema]
  expect(await runDuebook(args, { env: { DATABASE_URL: url } })).toMatchObject({ code: 0 })
  const copy = await copyOf(
    await open(url, moneySchema),
    await database({ setup: FEES }),
    moneySchema,
  )
  for (const each of [url, copy]) {
    const amounts = await ask(each, 'SELECT amount::numeric FROM "Fee" ORDER BY id')
    expect(amounts).toEqual([['12.50'], ['-1234.50']])
  }
})

test.runIf(hasLocale('ja_JP'))(
  'money without decimals keeps its meaning, and is named',
  async () => {
    const url = await database({ settings: [`lc_monetary = 'ja_JP.utf8'`], setup: FEES })
    const context = await open(url, moneySchema)
    await createRecord(context, 'Fee', { amount: '1250' })
    expect(await ask(url, 'SELECT amount::numeric FROM "Fee"')).toEqual([['1250']])
    expect(context.catalog.notices).toEqual([expect.stringContaining('lc_monetary=ja_JP')])
  },
)

test('a backup with money in a locale’s form is restored', async () => {
  const columns = [
    { name: 'amount', type: 'money' },
    { name: 'parts', type: 'money[]' },
  ]
  const tables = [{ name: 'public."Fee"', columns }]
  const migrations = { duebook: [], application: [] }
  const manifest = { takenAt: '', isShipped: false, migrations, tables, sequences: [] }
  const rows = Buffer.from('-1.234,50 €\t{"0,05 €",NULL}\n\\N\t{-$1.00,"$1,000.00"}\n')
  const file = join(folder, 'german')
  await writeSections(file, [[Buffer.from(JSON.stringify(manifest))], [rows]])
  const url = await database({ setup: FEES })
  await restoreInto(url, file, moneySchema)
  expect(await ask(url, 'SELECT amount::numeric, parts::numeric[]::text FROM "Fee"')).toEqual([
    ['-1234.50', '{0.05,NULL}'],
    [null, '{-1.00,1000.00}'],
  ])
})

test.runIf(hasLocale('es_ES'))('the server’s language changes no sentence', async () => {
  const context = await open(await database({ settings: [`lc_messages = 'es_ES.utf8'`] }))
  const tried = (model: string, text: string) =>
    transact(context, context.catalog.models.get(model)!, ({ db }) => db.execute(raw(text)))
  const book = `INSERT INTO "Book" (title, pages) VALUES ('Book', 1)`
  await context.db.execute(raw(`${book}; CREATE TABLE loan (book int REFERENCES "Book")`))
  await expect(tried('Book', 'INSERT INTO loan VALUES (2)')).rejects.toThrow('does not exist')
  await expect(tried('Book', 'INSERT INTO loan VALUES (1); DELETE FROM "Book"')).rejects.toThrow(
    'Other records still refer to this book.',
  )
  const error = await context.db.query(raw(`SELECT 'hunter2'::int`)).catch(withoutValues)
  expect(JSON.stringify(error)).not.toContain('hunter2')
})

test('time limits do not end a migration or a backup', async () => {
  const limits = ['statement', 'idle_in_transaction_session', 'lock']
  if (serverVersion >= 170_000) limits.push('transaction')
  const url = await database({ settings: limits.map((name) => `${name}_timeout = '1s'`) })
  const context = await open(url)
  const holder = ask(
    url,
    `${limits.map((name) => `SET ${name}_timeout = 0`).join(';')}; LOCK "Plan"; SELECT pg_sleep(2)`,
  )
  await expect
    .poll(() =>
      ask(
        url,
        `SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()`,
      ),
    )
    .toEqual([[1]])
  const copied = await backUp(context, join(folder, 'slow'), { isShipped: true })
  await holder
  expect(copied.tables).toBeGreaterThan(40)
})

test.each([
  ['C', C_LOCALE, 'Ärzte', 'äRZTE'],
  ['Turkish', `LOCALE_PROVIDER icu ICU_LOCALE 'tr'`, 'IRIS', 'iris'],
])('case is folded as elsewhere under the locale %s', async (_, options, one, other) => {
  const context = await open(await database({ options }))
  expect(context.catalog.notices).toEqual([expect.stringContaining('upper and lower case')])
  await createRecord(context, 'User', { username: one, email: 'one@example.org' })
  const twin = createRecord(context, 'User', { username: other, email: 'two@example.org' })
  await expect(twin).rejects.toMatchObject({
    fields: { username: expect.stringContaining('in upper or lower case') },
  })
  const users = context.catalog.models.get('User')!
  const { records } = await listRecords(context, users, { q: other, page: 1, perPage: 5 })
  expect(records).toMatchObject([{ values: { username: one } }])
})

test('under an ordinary locale, indexes serve what ignores case', async () => {
  const url = await database()
  await open(url)
  const planOf = async (condition) =>
    (
      await ask(url, `SET enable_seqscan = off; EXPLAIN SELECT FROM "User" WHERE ${condition}`)
    ).join()
  expect(await planOf(`duebook.lower(username) = duebook.lower('Ann')`)).toMatch(
    /any_case.*Index Cond/,
  )
})

test('names that were two under the locale C are restored, and get no third', async () => {
  const url = await database({ options: C_LOCALE })
  const context = await open(url)
  const add = (name) => `INSERT INTO "User" (username, email) VALUES ('${name}', 'a@example.org')`
  await ask(url, `DROP INDEX "User_username_any_case"; ${add('Ärzte')}; ${add('ärzte')}`)
  const copy = await copyOf(context, await database())
  expect(await ask(copy, 'SELECT username FROM "User" ORDER BY id')).toEqual([['Ärzte'], ['ärzte']])
  await expect(ask(copy, add('ÄRZTE'))).rejects.toThrow('User_username_any_case')
})

test('pg_trgm may be in a schema off the search path', async () => {
  const setup = 'CREATE SCHEMA "My extensions"; CREATE EXTENSION pg_trgm SCHEMA "My extensions"'
  const copy = await copyOf(await open(await database({ setup })), await database({ setup }))
  expect(await ask(copy, `SELECT to_regclass('"User_search"')::text`)).toEqual([['"User_search"']])
})

test.runIf(serverVersion >= 180_000)('rows from before a NOT NULL are restored', async () => {
  const rule = 'ALTER TABLE "Fee" ADD NOT NULL amount NOT VALID'
  const url = await database({ setup: `${FEES}; INSERT INTO "Fee" DEFAULT VALUES; ${rule}` })
  const target = await database({ setup: `${FEES}; ${rule}` })
  await copyOf(await open(url, moneySchema), target, moneySchema)
  expect(await ask(target, 'SELECT amount FROM "Fee"')).toEqual([[null]])
  await expect(ask(target, 'INSERT INTO "Fee" DEFAULT VALUES')).rejects.toThrow('not-null')
})

test('LATIN1 is refused for new books, and named where tables exist', async () => {
  const options = `${C_LOCALE} ENCODING 'LATIN1'`
  await expect(open(await database({ options }))).rejects.toThrow('has the encoding LATIN1')
  const { catalog } = await open(await database({ options, setup: FEES }), moneySchema)
  expect(catalog.notices).toEqual([expect.stringContaining('has the encoding LATIN1')])
})

test('a changed collation version is named, with what mends it', async () => {
  const setup = `${FEES}; UPDATE pg_database SET datcollversion = '1.0' WHERE datname = current_database()`
  const url = await database({ setup })
  const [notice] = (await open(url, moneySchema)).catalog.notices
  for (const statement of notice!.split('run: ')[1]!.split(';')) await ask(url, statement)
  expect((await open(url, moneySchema)).catalog.notices).toEqual([])
})
