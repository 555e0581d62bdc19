import { readdir, readFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { packageRoot } from '../base/paths.js'
import type { Database } from './connection.js'
import { applyMigrations, type Ledger, type Migration } from './migration-runner.js'
import { sql } from './sql.js'

const FOLDER = join(packageRoot, 'src', 'database', 'migrations')

export const duebookLedger: Ledger = {
  lock: 0x64756502,
  table: 'duebook.migrations',
  // Asking first lets a role without the right to create schemas use one that was made for it.
  creation: `
    DO $$ BEGIN
      IF to_regnamespace('duebook') IS NULL THEN CREATE SCHEMA duebook; END IF;
    END $$;
    CREATE TABLE duebook.migrations (
      name text PRIMARY KEY,
      applied_at timestamptz NOT NULL DEFAULT now()
    )`,
  applied: sql`SELECT name, TRUE AS "isFinished" FROM duebook.migrations`,
  record: ({ name }) => sql`INSERT INTO duebook.migrations (name) VALUES (${name})`,
}

/** Brings the `duebook` schema up to date, and gives the names of the migrations that it applied. */
export async function migrateDuebook(db: Database, folder?: string): Promise<string[]> {
  return applyMigrations(db, duebookLedger, await duebookMigrations(folder))
}

export async function duebookMigrations(folder = FOLDER): Promise<Migration[]> {
  const files = (await readdir(folder)).filter((file) => file.endsWith('.sql')).sort()
  const migrations = files.map(async (file): Promise<Migration> => ({
    name: basename(file, '.sql'),
    script: await readFile(join(folder, file), 'utf8'),
  }))
  return Promise.all(migrations)
}
