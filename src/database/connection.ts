import pg from 'pg'
import { log } from '../base/log.js'
import type { Address } from './address.js'
import type { Queryable } from './queryable.js'
import { setUp } from './session-settings.js'
import { statementsOn } from './statements.js'
import { transactionSlots } from './transaction-slots.js'

export interface Database extends Queryable {
  url: string
  pool: pg.Pool
  /** For what needs a session of its own: the connections of DIRECT_URL, or else `pool`. */
  sessions: pg.Pool
  /** The same connections, where PostgreSQL cancels a statement that takes longer. */
  limitedTo(seconds: number): Queryable
  close(): Promise<void>
}

const POOL_SIZE = 16
// Job locks hold one. The other serves statements that are sent beside an open transaction, which
// would wait for ever if transactions had taken every connection.
const NOT_FOR_TRANSACTIONS = 2
// A new connection costs more than most pages do, and staff often pause longer than it would idle.
const KEPT_OPEN = 4
const KEEPALIVE_MS = 10_000
const CONNECT_TIMEOUT_MS = 10_000

export function connect(
  url: string,
  {
    schema = 'public',
    isPooled,
    poolSize = POOL_SIZE,
    timeoutMs = CONNECT_TIMEOUT_MS,
  }: Partial<Address> = {},
): Database {
  const types = new pg.TypeOverrides()
  types.setTypeParser(pg.types.builtins.DATE, (text: string) => text)
  types.setTypeParser(pg.types.builtins.TIMESTAMP, (text: string) => new Date(`${text}Z`))
  const pool = new pg.Pool({
    connectionString: url,
    min: Math.min(KEPT_OPEN, poolSize),
    max: poolSize,
    connectionTimeoutMillis: timeoutMs,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEPALIVE_MS,
    types,
    onConnect: async (client) => {
      // A connection lost while checked out fails its query; unheard, the event ends the process.
      client.on('error', () => undefined)
      await setUp(client, { schema, isPooled })
    },
  })
  pool.on('error', (error) => log.debug({ reason: error.message }, 'An idle connection was lost'))
  const inSlot = transactionSlots(Math.max(poolSize - NOT_FOR_TRANSACTIONS, 1), timeoutMs)
  return {
    url,
    pool,
    sessions: pool,
    ...statementsOn(pool, inSlot),
    limitedTo: (seconds) => statementsOn(pool, inSlot, seconds),
    close: () => pool.end(),
  }
}
