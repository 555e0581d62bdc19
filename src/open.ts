import type { Context } from './context.js'
import { clockAt } from './database/clock.js'
import { connect, type Database } from './database/connection.js'
import { joinEmbeddedServer } from './database/embedded.js'
import { checkIsNotForeign, migratePrisma } from './database/migrate-prisma.js'
import { migrateDuebook } from './database/migrate.js'
import { checkServer } from './database/server-check.js'
import { checkTables } from './database/table-check.js'
import type { Config } from './schema/define-config.js'
import { loadCatalog } from './schema/load-catalog.js'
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

export async function openDuebook(options: OpenOptions): Promise<Duebook> {
  const { settings, schemaPath, config = {}, migrateSchema = false } = options
  const catalog = await loadCatalog(schemaPath, config)
  const server =
    settings.databaseUrl === undefined
      ? await joinEmbeddedServer(settings.dataFolder)
      : { url: settings.databaseUrl, leave: async (): Promise<void> => undefined }
  const db = connect(server.url)
  const close = (): Promise<void> => db.close().finally(server.leave)
  try {
    await checkServer(db, settings.timeZone)
    await (migrateSchema ? checkIsNotForeign(db) : checkTables(db, catalog))
    const migrated = await migrateDuebook(db)
    if (migrateSchema) migrated.push(...(await migratePrisma(db)))
    const context = { db, catalog, settings, ...clockAt(settings.timeZone) }
    return { context, migrated, close, abandon: server.leave }
  } catch (error) {
    await close()
    throw error
  }
}
