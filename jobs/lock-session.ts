import { setMaxListeners } from 'node:events'
import type pg from 'pg'
import type { Sql } from '../src/database/sql.js'
import { inTurns, type Turns } from './in-turns.js'

/** One run's share of the connection whose locks show that this process is alive. */
export interface LockSession {
  query<Row>(statement: Sql): Promise<Row[]>
  /** Aborted when the connection, and so every lock on it, is gone. */
  lost: AbortSignal
  /** Gives up the share, after the statement that frees its lock. Never rejects. */
  leave(unlock?: Sql): Promise<void>
}

interface Connection {
  client: pg.PoolClient
  turns: Turns
  loss: AbortController
  onLoss(): void
  shares: number
}

// Without these the server keeps the locks of a machine that lost power for about two hours.
const KEEPALIVE = `SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5;
  SET tcp_keepalives_count = 3`

/** All runs of a process share one connection, which is held only while there are any. */
export function lockSessions(pool: pg.Pool): () => Promise<LockSession> {
  const turns = inTurns()
  let current: Connection | undefined
  return () =>
    turns(async () => {
      if (!current?.shares || current.loss.signal.aborted) current = await open(pool)
      return share(current)
    })
}

async function open(pool: pg.Pool): Promise<Connection> {
  const client = await pool.connect()
  try {
    await client.query(KEEPALIVE)
  } catch (error) {
    client.release(true)
    throw error
  }
  const loss = new AbortController()
  // Every run that shares the connection listens, and Node would warn of a leak at the eleventh.
  setMaxListeners(0, loss.signal)
  const onLoss = (): void => loss.abort()
  client.on('error', onLoss).on('end', onLoss)
  return { client, turns: inTurns(), loss, onLoss, shares: 0 }
}

function share(connection: Connection): LockSession {
  const { client, turns, loss, onLoss } = connection
  const query = <Row>({ text, values }: Sql): Promise<Row[]> =>
    turns(async () => (await client.query(text, values)).rows as Row[])
  connection.shares += 1
  return {
    query,
    lost: loss.signal,
    async leave(unlock) {
      // A connection that may still hold a lock must not go back to the pool.
      if (unlock) await query(unlock).catch(onLoss)
      connection.shares -= 1
      if (connection.shares > 0) return
      client.off('error', onLoss).off('end', onLoss).release(loss.signal.aborted)
    },
  }
}
