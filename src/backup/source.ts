import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Database } from '../database/connection.js'
import { prismaLedger, shippedMigrations } from '../database/migrate-prisma.js'
import { duebookLedger, duebookMigrations, migrateDuebook } from '../database/migrate.js'
import { appliedNames, firstPending } from '../database/migration-runner.js'
import { checkTables } from '../database/table-check.js'
import { Refusal } from '../refusal.js'
import type { Settings } from '../settings.js'
import type { Extent } from './tables.js'

/** Run from the wrong folder, a backup would make an empty database and replace a good file with it. */
export function checkHasDatabase({ databaseUrl, dataFolder }: Settings): void {
  if (databaseUrl !== undefined || existsSync(join(dataFolder, 'postgres'))) return
  throw new Refusal(
    `There is no database in ${dataFolder}, so no backup was written. Run this in Duebook's own folder, or set DUEBOOK_DATA or DATABASE_URL.`,
  )
}

/** Pending migrations stay pending, so that the backup is one to go back to after an upgrade. */
export async function prepareSource(db: Database, { catalog, isShipped }: Extent): Promise<void> {
  if (!isShipped) await checkTables(db, catalog)
  else if ((await appliedNames(db, prismaLedger)).length > 0) {
    await firstPending(db, prismaLedger, await shippedMigrations())
  } else {
    throw new Refusal(
      'The database has none of the tables of the shipped application, so no backup was written. Check DATABASE_URL, DUEBOOK_DATA and --schema.',
    )
  }
  if ((await appliedNames(db, duebookLedger)).length === 0) await migrateDuebook(db)
  else await firstPending(db, duebookLedger, await duebookMigrations())
}
