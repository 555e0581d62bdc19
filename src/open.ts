import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Context } from './context.js'
import { readAddress, type Address } from './database/address.js'
import { clockAt } from './database/clock.js'
import { checkComputedFields } from './database/computed-check.js'
import { connect, type Database } from './database/connection.js'
import { joinEmbeddedServer } from './database/embedded.js'
import { checkIsNotForeign, migratePrisma } from './database/migrate-prisma.js'
import { migrateDuebook } from './database/migrate.js'
import { checkServer } from './database/server-check.js'
import { sql } from './database/sql.js'
import { checkTables } from './database/table-check.js'
import { Refusal } from './refusal.js'
import type { Config } from './schema/define-config.js'
import { loadCatalog } from './schema/load-catalog.js'
import type { Catalog } from './schema/model.js'
import type { Settings } from './settings.js'

export interface OpenOptions {
  settings: Settings
  schemaPath: string
  config?: Config
  /** Applies the shipped application's migrations too. Never set for a user's schema. */
  migrateSchema?: boolean
}

export interface Duebook {
  context: Context & { db: Database }
  /** The migrations that this opening applied. */
  migrated: string[]
  close(): Promise<void>
  /** For a process about to end: leaves the embedded server without waiting for queries. */
  abandon(): Promise<void>
}

export type Reached = Pick<Duebook, 'close' | 'abandon'> & { db: Database; catalog: Catalog }

export async function openDuebook(options: OpenOptions): Promise<Duebook> {
  const { settings, migrateSchema = false } = options
  const { db, catalog, close, abandon } = await reachDatabase(options)
  try {
    await (migrateSchema ? checkIsNotForeign(db) : checkTables(db, catalog))
    const migrated = await migrateAll(db, migrateSchema)
    const context = { db, catalog, settings, ...clockAt(settings.timeZone) }
    if (!migrateSchema) await checkComputedFields(context)
    return { context, migrated, close, abandon }
  } catch (error) {
    await close()
    throw error
  }
}

/** Connects, and changes nothing in the database. */
export async function reachDatabase(options: OpenOptions): Promise<Reached> {
  const { settings, schemaPath, config = {}, migrateSchema = false } = options
  const address =
    settings.databaseUrl === undefined
      ? undefined
      : readAddress(settings.databaseUrl, [schemaPath, dirname(schemaPath)])
  const catalog = await loadCatalog(schemaPath, config, { defaultSchema: address?.schema })
  if (address) checkPlace(address, migrateSchema)
  else if (!migrateSchema) allowEmbedded(catalog, settings)
  // What the shipped schema leaves out, it leaves out on purpose.
  if (migrateSchema) catalog.notices = []
  catalog.notices.push(...(address?.notices ?? []))
  const server = address
    ? { url: address.url, leave: async (): Promise<void> => undefined }
    : await joinEmbeddedServer(settings.dataFolder)
  const db = address ? await connectTo(address) : connect(server.url)
  const close = (): Promise<void> => db.close().finally(server.leave)
  try {
    await checkServer(db, settings.timeZone)
    return { db, catalog, close, abandon: server.leave }
  } catch (error) {
    await close()
    throw error
  }
}

function checkPlace(address: Address, isShipped: boolean): void {
  if (address.schema === 'duebook') {
    throw new Refusal('DATABASE_URL names the schema "duebook", which holds Duebook\'s own tables.')
  }
  if (isShipped && address.schema !== 'public') {
    throw new Refusal(
      `The shipped application lives in the schema "public", and DATABASE_URL names "${address.schema}": leave that out, or give your own models with --schema.`,
    )
  }
}

/** A new embedded database has no tables, so it is not made for a schema that needs some. */
function allowEmbedded(catalog: Catalog, { dataFolder }: Settings): void {
  if (catalog.models.size > 0 && !existsSync(join(dataFolder, 'postgres'))) {
    throw new Refusal(
      'Duebook does not create the tables of your schema: set DATABASE_URL, in the environment or in .env, to the database that has them.',
    )
  }
  catalog.notices.push(
    `DATABASE_URL is not set, so the embedded database in ${dataFolder} is used.`,
  )
}

async function connectTo(address: Address): Promise<Database> {
  const db = connect(address.url, address)
  if (address.plainUrl === undefined) return db
  const lacksTls = await db.query(sql`SELECT`).then(
    () => false,
    (error: Error) => error.message.includes('does not support SSL'),
  )
  if (!lacksTls) return db
  await db.close()
  return connect(address.plainUrl, address)
}

export async function migrateAll(db: Database, migrateSchema: boolean): Promise<string[]> {
  return [...(await migrateDuebook(db)), ...(migrateSchema ? await migratePrisma(db) : [])]
}
