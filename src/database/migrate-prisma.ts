import { createHash, randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { packageRoot } from '../base/paths.js'
import { Refusal } from '../base/refusal.js'
import type { Database } from './connection.js'
import { applyMigrations, type Ledger, type Migration } from './migration-runner.js'
import type { Queryable } from './queryable.js'
import { sql } from './sql.js'

export const shippedMigrationsFolder: string = join(packageRoot, 'prisma', 'migrations')

// The lock, the table and the checksum are Prisma Migrate's, so either can follow the other.
export const prismaLedger: Ledger = {
  lock: 72707369,
  table: '_prisma_migrations',
  creation: `
    CREATE TABLE _prisma_migrations (
      id varchar(36) PRIMARY KEY,
      checksum varchar(64) NOT NULL,
      finished_at timestamptz,
      migration_name varchar(255) NOT NULL,
      logs text,
      rolled_back_at timestamptz,
      started_at timestamptz NOT NULL DEFAULT now(),
      applied_steps_count integer NOT NULL DEFAULT 0
    )`,
  applied: sql`
    SELECT migration_name AS name, finished_at IS NOT NULL AS "isFinished"
    FROM _prisma_migrations WHERE rolled_back_at IS NULL`,
  record: ({ name, script }) => sql`
    INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
    VALUES (${randomUUID()}, ${createHash('sha256').update(script).digest('hex')}, ${name},
      clock_timestamp(), 1)`,
}

/** A forgotten `--schema` must not put the shipped tables among a user's own. */
export async function checkIsNotForeign(db: Queryable): Promise<void> {
  const [table] = await db.query<{ name: string }>(sql`
    SELECT relname AS name FROM pg_class
    WHERE relkind IN ('r', 'p') AND relnamespace = to_regnamespace('public')
      AND NOT EXISTS (SELECT FROM pg_class WHERE relname = ${prismaLedger.table})
      AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'e')
    ORDER BY relname LIMIT 1`)
  if (!table) return
  throw new Refusal(
    `The database has tables of its own, such as ${table.name}: name their schema with --schema, or use an empty database.`,
  )
}

/** What `prisma migrate deploy` does, without the seconds that its start takes. */
export async function migratePrisma(db: Database, folder?: string): Promise<string[]> {
  return applyMigrations(db, prismaLedger, await shippedMigrations(folder))
}

export async function shippedMigrations(folder = shippedMigrationsFolder): Promise<Migration[]> {
  const scriptOf = (name: string): string => join(folder, name, 'migration.sql')
  const names = (await readdir(folder)).filter((name) => existsSync(scriptOf(name))).sort()
  const migrations = names.map(async (name): Promise<Migration> => ({
    name,
    script: await readFile(scriptOf(name), 'utf8'),
  }))
  return Promise.all(migrations)
}
