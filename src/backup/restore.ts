import { pipeline } from 'node:stream/promises'
import pg from 'pg'
import { from as copyFrom } from 'pg-copy-streams'
import { Refusal } from '../base/refusal.js'
import type { Queryable, Transaction } from '../database/queryable.js'
import { raw, sql } from '../database/sql.js'
import type { Copied } from './back-up.js'
import { checkIsEmpty } from './emptiness.js'
import { damaged, readSections } from './file.js'
import type { Backup } from './manifest.js'
import { withPlainMoney } from './money-cells.js'
import { checkFits, migrateAsFarAs } from './rebuild.js'
import {
  copyTarget,
  namesOf,
  prepareForCopy,
  sequencesIn,
  tablesIn,
  type Extent,
  type Table,
} from './tables.js'
import { sparingTwins } from './twins.js'
import { unguarded } from './unguarded.js'

type Chunks = AsyncGenerator<Buffer | null>

const DEADLOCK = '40P01'

/** One transaction, which leaves the database at the backup's migrations or as it was. */
export async function restore(
  db: Queryable,
  backup: Backup,
  { signal, ...extent }: Extent & { signal?: AbortSignal },
): Promise<Copied> {
  checkKind(backup, extent)
  try {
    return await db.transaction(async (tx) => {
      await prepareForCopy(tx)
      // Asked before any lock too, so that a mistaken restore does not hold up a database in use.
      const present = await tablesIn(tx, extent)
      await checkIsEmpty(tx, present, extent.isShipped)
      await lock(tx, present)
      await checkIsEmpty(tx, present, extent.isShipped)
      await migrateAsFarAs(tx, backup)
      const tables = await tablesIn(tx, extent)
      checkFits(backup, tables, await sequencesIn(tx, extent))
      const own = tables.filter(({ name }) => extent.isShipped || name.startsWith('duebook.'))
      const rows = await unguarded(tx, tables, () =>
        sparingTwins(tx, own, () => load(tx, backup, signal)),
      )
      await setSequences(tx, backup)
      await tx.execute(sql`ANALYZE ${namesOf(tables)}`)
      signal?.throwIfAborted()
      return { tables: backup.tables.length, rows }
    })
  } catch (cause) {
    // A connection that is lost during the commit leaves the outcome open.
    if (!(cause instanceof pg.DatabaseError) || /^(08|57P)/.test(cause.code ?? '')) throw cause
    throw new Refusal(`The restore failed and changed nothing (${cause.message}).`, { cause })
  }
}

function checkKind({ path, isShipped }: Backup, extent: Extent): void {
  if (isShipped === extent.isShipped) return
  throw new Refusal(
    isShipped
      ? `${path} is a backup of the shipped application: restore it without --schema.`
      : `${path} is a backup of a schema of your own: name that with --schema.`,
  )
}

/** A server that runs on the database takes its locks in another order. */
async function lock(tx: Transaction, tables: Table[]): Promise<void> {
  if (tables.length === 0) return
  try {
    await tx.transaction(() => tx.execute(sql`LOCK TABLE ${namesOf(tables)}`))
  } catch (error) {
    if ((error as pg.DatabaseError).code !== DEADLOCK) throw error
    await lock(tx, tables)
  }
}

async function load(tx: Transaction, backup: Backup, signal?: AbortSignal): Promise<number> {
  await tx.execute(sql`TRUNCATE ${namesOf(backup.tables)}`)
  const chunks = readSections(backup.path)
  let rows = 0
  try {
    while ((await chunks.next()).value);
    for (const table of backup.tables) {
      const copy = tx.client.query(copyFrom(`COPY ${copyTarget(table)} FROM STDIN`))
      await pipeline(withPlainMoney(table, nextSection(chunks)), copy, { signal })
      rows += copy.rowCount
    }
    // Reading on checks the checksum again, in case the file has changed meanwhile.
    for await (const chunk of chunks) if (chunk?.length !== 0) throw damaged(backup.path)
    return rows
  } catch (error) {
    // A COPY that was broken off may keep the rollback waiting. Hanging up rolls back too.
    await tx.client.end()
    throw error
  }
}

async function* nextSection(chunks: Chunks): AsyncGenerator<Buffer> {
  for (let next = await chunks.next(); next.value; next = await chunks.next()) {
    if (next.value.length > 0) yield next.value
  }
}

/** A rollback leaves `setval` standing, except after a RESTART in the same transaction. */
async function setSequences(tx: Transaction, { sequences }: Backup): Promise<void> {
  for (const { name, value, isCalled } of sequences) {
    await tx.execute(sql`ALTER SEQUENCE ${raw(name)} RESTART`)
    await tx.execute(sql`SELECT setval(${name}::regclass, ${value}::bigint, ${isCalled})`)
  }
}
