import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { Refusal } from '../base/refusal.js'
import { prismaLedger } from '../database/migrate-prisma.js'
import { appliedNames } from '../database/migration-runner.js'
import { reachDatabase, type OpenOptions } from '../opening/open.js'
import type { Settings } from '../settings/settings.js'

/** Run from the wrong folder, a backup would make an empty database and replace a good file with it. */
export async function checkMayReplace(
  file: string,
  { databaseUrl, dataFolder, schemaPath }: Settings,
  loadOptions: () => Promise<OpenOptions>,
): Promise<void> {
  if (!existsSync(file) || statSync(file).size === 0) return
  if (databaseUrl === undefined && !existsSync(join(dataFolder, 'postgres'))) {
    throw new Refusal(
      `There is no database in ${dataFolder}, so ${file} was not replaced. Run this in Duebook's own folder, or set DUEBOOK_DATA or DATABASE_URL.`,
    )
  }
  if (databaseUrl === undefined || schemaPath !== undefined) return
  const { db, close } = await reachDatabase(await loadOptions())
  const applied = await appliedNames(db, prismaLedger).finally(close)
  if (applied.length > 0) return
  throw new Refusal(
    `The database has none of the tables of the shipped application, so ${file} was not replaced. Check DATABASE_URL and --schema.`,
  )
}
