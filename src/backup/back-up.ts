import { to as copyTo } from 'pg-copy-streams'
import { prismaLedger } from '../database/migrate-prisma.js'
import { duebookLedger } from '../database/migrate.js'
import { appliedNames } from '../database/migration-runner.js'
import type { Transaction } from '../database/queryable.js'
import { raw, sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'
import { writeSections, type Section } from './file.js'
import type { Manifest } from './manifest.js'
import {
  copyTarget,
  namesOf,
  prepareForCopy,
  sequencesIn,
  tablesIn,
  type Extent,
} from './tables.js'

export interface Copied {
  tables: number
  rows: number
}

/** Writes the database as it was at one instant. Readers and writers carry on meanwhile. */
export function backUp(
  context: Context,
  path: string,
  { isShipped, signal }: { isShipped: boolean; signal?: AbortSignal },
): Promise<Copied> {
  const extent = { catalog: context.catalog, isShipped }
  return whileLocked(context, extent, async (tx) => {
    const manifest = await manifestOf({ ...context, db: tx }, extent)
    let rows = 0
    async function* sections(): AsyncGenerator<Section> {
      yield [Buffer.from(JSON.stringify(manifest))]
      for (const table of manifest.tables) {
        const copy = tx.client.query(copyTo(`COPY ${copyTarget(table)} TO STDOUT`))
        yield copy.on('error', () => undefined)
        rows += copy.rowCount
      }
    }
    await writeSections(path, sections(), signal).catch(async (error: unknown) => {
      // A COPY that nobody reads would keep the rollback waiting for ever.
      await tx.client.end()
      throw error
    })
    return { tables: manifest.tables.length, rows }
  })
}

/** The locks come before the snapshot, to which a table that was rewritten since would look empty. */
async function whileLocked(
  { db }: Context,
  extent: Extent,
  work: (tx: Transaction) => Promise<Copied>,
): Promise<Copied> {
  const tables = await tablesIn(db, extent)
  return db.transaction(async (tx) => {
    await tx.execute(sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY`)
    await prepareForCopy(tx)
    await tx.execute(sql`LOCK TABLE ${namesOf(tables)} IN ACCESS SHARE MODE`)
    return work(tx)
  })
}

async function manifestOf({ db, now }: Context, extent: Extent): Promise<Manifest> {
  const [clock] = await db.query<{ at: Date }>(sql`SELECT ${now} AS at`)
  const sequences: Manifest['sequences'] = []
  // Sequences stand outside the snapshot. Read after it, they are past every row that it holds.
  for (const name of await sequencesIn(db, extent)) {
    const state = sql`
      SELECT ${name}::text AS name, last_value AS value, is_called AS "isCalled" FROM ${raw(name)}`
    sequences.push(...(await db.query<Manifest['sequences'][number]>(state)))
  }
  return {
    takenAt: String(clock?.at.toISOString()),
    isShipped: extent.isShipped,
    migrations: {
      duebook: await appliedNames(db, duebookLedger),
      application: extent.isShipped ? await appliedNames(db, prismaLedger) : [],
    },
    tables: await tablesIn(db, extent),
    sequences,
  }
}
