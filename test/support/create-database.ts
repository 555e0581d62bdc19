import { randomBytes } from 'node:crypto'
import pg from 'pg'
import { inject } from 'vitest'
import { connect, type Database } from '../../src/database/connection.js'
import { migratePrisma } from '../../src/database/migrate-prisma.js'
import { migrateDuebook } from '../../src/database/migrate.js'

/** Which migrations a new database has had. */
export type Migrated = 'all' | 'duebook' | 'none'

export interface TestDatabase {
  db: Database
  url: string
  drop(): Promise<void>
}

export async function createDatabase({
  migrations = 'all',
}: { migrations?: Migrated } = {}): Promise<TestDatabase> {
  const name = `test_${randomBytes(6).toString('hex')}`
  await onServer(async (server) => {
    const template = migrations === 'none' ? 'template1' : await ensureTemplate(server, migrations)
    await server.query(`CREATE DATABASE ${name} TEMPLATE ${template}`)
  })
  const db = connect(urlOf(name))
  return {
    db,
    url: db.url,
    async drop() {
      if (!db.pool.ending) await db.close()
      await onServer((server) => server.query(`DROP DATABASE ${name} WITH (FORCE)`))
    },
  }
}

async function onServer(work: (server: pg.Client) => Promise<unknown>) {
  const server = new pg.Client(inject('serverUrl'))
  await server.connect()
  try {
    await work(server)
  } finally {
    await server.end()
  }
}

/** The first test file that needs a template makes it. */
async function ensureTemplate(server: pg.Client, migrations: Migrated) {
  const name = `template_${migrations}`
  await server.query('SELECT pg_advisory_lock(1)')
  const found = await server.query('SELECT FROM pg_database WHERE datname = $1', [name])
  if (found.rowCount === 0) {
    await server.query('DROP DATABASE IF EXISTS draft')
    await server.query('CREATE DATABASE draft')
    const db = connect(urlOf('draft'))
    try {
      await migrateDuebook(db)
      if (migrations === 'all') await migratePrisma(db)
    } finally {
      await db.close()
    }
    await server.query(`ALTER DATABASE draft RENAME TO ${name}`)
  }
  await server.query('SELECT pg_advisory_unlock(1)')
  return name
}

function urlOf(database: string) {
  const url = new URL(inject('serverUrl'))
  url.pathname = database
  return url.href
}
