import { randomBytes } from 'node:crypto'
import { PrismaPg } from '@prisma/adapter-pg'
import pg from 'pg'
import { connect, type Database } from '../src/database/connection.js'
import { migrateDuebook } from '../src/database/migrate.js'
import { identifier, sql } from '../src/database/sql.js'

type Adapter = Awaited<ReturnType<PrismaPg['connect']>>

// The stock adapter refuses the types `name`, `"char"` and `name[]` of PostgreSQL's own catalog.
const READ_AS: Record<number, number> = { 18: 25, 19: 25, 1003: 1009 }

export function migrationAdapter(url: string): Pick<PrismaPg, keyof PrismaPg> {
  return {
    provider: 'postgres',
    adapterName: '@prisma/adapter-pg',
    connect: () => adapterOn(url),
    connectToShadowDb: () => shadowBeside(url),
  }
}

/** Given a URL, the stock shadow database is the real one. This one also has Duebook's clock. */
async function shadowBeside(url: string): Promise<Adapter> {
  const name = `prisma_shadow_${randomBytes(8).toString('hex')}`
  const shadowUrl = Object.assign(new URL(url), { pathname: name }).href
  await briefly(url, (db) => db.execute(sql`CREATE DATABASE ${identifier(name)}`))
  await briefly(shadowUrl, migrateDuebook)
  const shadow = await adapterOn(shadowUrl)
  shadow.dispose = async () => {
    await shadow.underlyingDriver().end()
    await briefly(url, (db) => db.execute(sql`DROP DATABASE ${identifier(name)} WITH (FORCE)`))
  }
  return shadow
}

async function briefly(url: string, work: (db: Database) => Promise<unknown>): Promise<void> {
  const db = connect(url)
  await work(db).finally(db.close)
}

async function adapterOn(url: string): Promise<Adapter> {
  const adapter = await new PrismaPg({ connectionString: url, allowExitOnIdle: true }).connect()
  const pool = adapter.underlyingDriver()
  const query = pool.query.bind(pool)
  // The stock adapter splits a script at every semicolon, in function bodies too.
  adapter.executeScript = async (script) => void (await query(script))
  Object.assign(pool, {
    async query(config: pg.QueryArrayConfig, values: unknown[]): Promise<pg.QueryArrayResult> {
      const parserOf = (config.types ?? pg.types).getTypeParser
      const getTypeParser = (oid: number): unknown => parserOf(READ_AS[oid] ?? oid, 'text')
      const result = await query({ ...config, types: { getTypeParser } }, values)
      // A script of several statements gives a list of results.
      for (const field of [result].flat().flatMap(({ fields }) => fields)) {
        field.dataTypeID = READ_AS[field.dataTypeID] ?? field.dataTypeID
      }
      return Array.isArray(result) ? result : withoutChecks(result)
    },
  })
  return adapter
}

/** Through an adapter Prisma panics on reading check constraints, which no schema describes anyway. */
function withoutChecks(result: pg.QueryArrayResult): pg.QueryArrayResult {
  const listsChecks = result.fields.some(({ name }) => name === 'constraint_definition')
  return listsChecks ? { ...result, rows: [] } : result
}
