import pg from 'pg'
import { Refusal } from '../base/refusal.js'
import type { Queryable, Transaction } from './queryable.js'
import { liftTimeLimits } from './session-settings.js'
import { sql, type Sql } from './sql.js'

export interface Migration {
  name: string
  script: string
}

/** The table that says which migrations a database has had. */
export interface Ledger {
  lock: number
  table: string
  creation: string
  /** Selects `name` and `isFinished`. */
  applied: Sql
  record(migration: Migration): Sql
}

// Prisma wraps some steps in these, which would end the transaction around the whole script.
const TRANSACTION_CONTROL = /^(BEGIN|COMMIT);\r?$/gm

/** Gives the names of those that this call applied. Any number of processes may call it at once. */
export async function applyMigrations(
  db: Queryable,
  ledger: Ledger,
  migrations: Migration[],
): Promise<string[]> {
  const applied: string[] = []
  for (;;) {
    const name = await db.transaction(async (tx) => {
      await liftTimeLimits(tx.client)
      await tx.execute(sql`SELECT pg_advisory_xact_lock(${ledger.lock})`)
      // For a role named duebook, PostgreSQL would otherwise create tables in that schema.
      await tx.execute(sql`
        SELECT set_config('search_path', 'public, ' || current_setting('search_path'), TRUE)`)
      await ensureLedger(tx, ledger)
      const next = await firstPending(tx, ledger, migrations)
      if (!next) return undefined
      await runScript(tx, `The migration ${next.name}`, next.script)
      await tx.execute(ledger.record(next))
      return next.name
    })
    if (name === undefined) return applied
    applied.push(name)
  }
}

async function ensureLedger(tx: Transaction, { table, creation }: Ledger): Promise<void> {
  if (await isMissing(tx, table)) await runScript(tx, `Creating the table ${table}`, creation)
}

/** Reading `pg_class` makes the session forget that the table was missing before it waited for the lock. */
async function isMissing(db: Queryable, table: string): Promise<boolean> {
  return (await db.execute(sql`SELECT FROM pg_class WHERE oid = to_regclass(${table})`)) === 0
}

async function firstPending(
  db: Queryable,
  ledger: Ledger,
  migrations: Migration[],
): Promise<Migration | undefined> {
  const rows = await db.query<{ name: string; isFinished: boolean }>(ledger.applied)
  const unknown = rows.find((row) => !migrations.some(({ name }) => name === row.name))
  if (unknown) {
    throw new Refusal(
      `The database has had the migration ${unknown.name}, which this code does not know, so it is newer than the code or belongs to another application.`,
    )
  }
  const unfinished = rows.find((row) => !row.isFinished)
  if (unfinished) {
    throw new Refusal(
      `The migration ${unfinished.name} was begun and not finished: settle it with "prisma migrate resolve".`,
    )
  }
  return migrations.find(({ name }) => !rows.some((row) => row.name === name))
}

async function runScript(tx: Transaction, subject: string, script: string): Promise<void> {
  try {
    await tx.client.query(script.replace(TRANSACTION_CONTROL, ''))
  } catch (cause) {
    if (!(cause instanceof pg.DatabaseError)) throw cause
    throw new Refusal(`${subject} failed and changed nothing (${cause.message}).`, { cause })
  }
}

export async function appliedNames(db: Queryable, ledger: Ledger): Promise<string[]> {
  if (await isMissing(db, ledger.table)) return []
  return (await db.query<{ name: string }>(ledger.applied)).map(({ name }) => name).sort()
}
