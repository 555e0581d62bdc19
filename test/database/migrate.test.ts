import { createHash } from 'node:crypto'
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { runPrisma } from '../../scripts/prisma-cli.js'
import { connect } from '../../src/database/connection.js'
import { checkIsNotForeign, migratePrisma } from '../../src/database/migrate-prisma.js'
import { migrateDuebook } from '../../src/database/migrate.js'
import { createDatabase, type Migrated } from '../support/create-database.js'
import { useFolder } from '../support/folder.js'

const parent = useFolder()

async function database(migrations: Migrated = 'none') {
  const created = await createDatabase({ migrations })
  onTestFinished(created.drop)
  return created.db
}

function folderOf(scripts: Record<string, string>) {
  const folder = mkdtempSync(join(parent, 'migrations-'))
  for (const [name, script] of Object.entries(scripts)) {
    mkdirSync(join(folder, name))
    writeFileSync(join(folder, name, 'migration.sql'), script)
  }
  return folder
}

test('starts at the same time apply each migration once', async () => {
  const db = await database()
  const start = async () => [...(await migrateDuebook(db)), ...(await migratePrisma(db))]
  const applied = (await Promise.all([start(), start(), start()])).flat()
  expect(applied).toContain('001_clock')
  expect(new Set(applied).size).toBe(applied.length)
  expect(await start()).toEqual([])
})

test('a script that fails leaves nothing, even past a COMMIT of its own', async () => {
  const db = await database()
  const folder = folderOf({
    '1_good': 'CREATE TABLE good ();',
    '2_bad': 'BEGIN;\nCREATE TABLE half ();\nCOMMIT;\nSELECT 1 / 0;',
  })
  await expect(migratePrisma(db, folder)).rejects.toThrow(
    'The migration 2_bad failed and changed nothing (division by zero).',
  )
  const { rows } = await db.pool.query(
    `SELECT to_regclass('half') AS half, migration_name, checksum FROM _prisma_migrations`,
  )
  const checksum = createHash('sha256').update('CREATE TABLE good ();').digest('hex')
  expect(rows).toEqual([{ half: null, migration_name: '1_good', checksum }])
})

test('a database that is newer than the code is refused', async () => {
  const db = await database('duebook')
  await db.pool.query(`INSERT INTO duebook.migrations VALUES ('999_future')`)
  await expect(migrateDuebook(db)).rejects.toThrow(/999_future.*newer than the code/)
  await migratePrisma(db, folderOf({ '1_a': 'SELECT', '2_b': 'SELECT' }))
  await expect(migratePrisma(db, folderOf({ '1_a': 'SELECT' }))).rejects.toThrow(/2_b.*newer/)
})

test('a migration that Prisma left unfinished is refused until it is rolled back', async () => {
  const db = await database()
  const folder = folderOf({ '1_a': 'SELECT' })
  await migratePrisma(db, folder)
  await db.pool.query('UPDATE _prisma_migrations SET finished_at = NULL')
  await expect(migratePrisma(db, folder)).rejects.toThrow('1_a was begun and not finished')
  await db.pool.query('UPDATE _prisma_migrations SET rolled_back_at = now()')
  expect(await migratePrisma(db, folder)).toEqual(['1_a'])
})

test('a role named duebook, with no special rights, gets the tables in public', async () => {
  const owner = await database()
  const url = new URL(owner.url)
  await owner.pool.query(`CREATE ROLE duebook LOGIN PASSWORD '${url.password}';
    ALTER DATABASE ${url.pathname.slice(1)} OWNER TO duebook`)
  url.username = 'duebook'
  const db = connect(url.href)
  onTestFinished(db.close)
  await migrateDuebook(db)
  await migratePrisma(db)
  expect((await db.pool.query('TABLE public."User"')).rows).toEqual([])
})

test('Prisma accepts the record of what was applied', async () => {
  const { url } = await database('all')
  expect(await runPrisma(['migrate', 'status'], url)).toContain('Database schema is up to date')
})

test("somebody else's tables keep the shipped ones out", async () => {
  const db = await database('duebook')
  await checkIsNotForeign(db)
  await db.pool.query('CREATE TABLE customers ()')
  await expect(checkIsNotForeign(db)).rejects.toThrow(/customers.*--schema/)
})
