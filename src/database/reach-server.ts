import { randomInt } from 'node:crypto'
import type { Address } from './address.js'
import { connect, type Database } from './connection.js'
import { isBehindPooler } from './session-settings.js'
import { sql } from './sql.js'

const NO_RULE_FOR_CLIENT = '28000'

export async function connectTo(address: Address): Promise<Database> {
  const db = connect(address.url, address)
  if (address.plainUrl === undefined) return db
  const failure = await db.query(sql`SELECT`).then(
    () => undefined,
    (error: NodeJS.ErrnoException) => error,
  )
  const lacksTls = failure?.message.includes('does not support SSL')
  if (!lacksTls && failure?.code !== NO_RULE_FOR_CLIENT) return db
  await db.close()
  return connect(address.plainUrl, address)
}

/**
 * Behind a pooler, takes sessions from `direct`. Without a usable one a running job keeps a pooled
 * connection to itself, which works and costs the pool one.
 */
export async function withSessions(
  db: Database,
  direct: Address | undefined,
  notices: string[],
): Promise<Database> {
  const client = await db.pool.connect()
  client.release()
  if (!isBehindPooler(client)) return db
  const other = direct && (await connectTo({ ...direct, poolSize: 2 }))
  const fault = other ? await faultOf(db, other) : 'is not set'
  if (other && fault === undefined) {
    return { ...db, sessions: other.pool, close: () => db.close().finally(other.close) }
  }
  await other?.close()
  notices.push(
    `DATABASE_URL leads through a pooler, and DIRECT_URL ${fault}. Running jobs therefore hold one pooled connection: set DIRECT_URL to the same database's own address.`,
  )
  return db
}

/** A DIRECT_URL left in `.env` must not take this database's locks in another. */
async function faultOf(db: Database, other: Database): Promise<string | undefined> {
  const key = randomInt(2 ** 47)
  try {
    const wasFree = await db.transaction(async (tx) => {
      await tx.execute(sql`SELECT pg_advisory_xact_lock(${key}::bigint)`)
      return other.execute(sql`SELECT WHERE pg_try_advisory_xact_lock(${key}::bigint)`)
    })
    return wasFree ? 'names another database' : undefined
  } catch (error) {
    return `cannot be reached (${(error as Error).message})`
  }
}
