import { setMaxListeners } from 'node:events'
import type pg from 'pg'
import type { Database } from '../../src/database/connection.js'
import { beginning, isBehindPooler, liftTimeLimits } from '../../src/database/session-settings.js'
import type { Sql } from '../../src/database/sql.js'
import { inTurns, type Turns } from './in-turns.js'

/** One run's share of the connection whose locks show that this process is alive. */
export interface LockSession {
  /** Commits at once, and waits for no connection unless this one is a pooler's. */
  query<Row>(statement: Sql): Promise<Row[]>
  /** Takes or frees a lock, and writes nothing. */
  hold<Row>(statement: Sql): Promise<Row[]>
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
export function lockSessions(db: Database): () => Promise<LockSession> {
  const turns = inTurns()
  let current: Connection | undefined
  return () =>
    turns(async () => {
      if (!current?.shares || current.loss.signal.aborted) current = await open(db.sessions)
      return share(current, db)
    })
}

async function open(pool: pg.Pool): Promise<Connection> {
  const client = await pool.connect()
  try {
    // A pooler leaves a session to its client until the transaction ends, and drops it with the client.
    await client.query(isBehindPooler(client) ? beginning(client) : KEEPALIVE)
    if (isBehindPooler(client)) await liftTimeLimits(client)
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

function share(connection: Connection, db: Database): LockSession {
  const { client, turns, loss, onLoss } = connection
  const hold = <Row>({ text, values }: Sql): Promise<Row[]> =>
    turns(async () => (await client.query(text, values)).rows as Row[])
  connection.shares += 1
  return {
    query: isBehindPooler(client) ? db.query : hold,
    hold,
    lost: loss.signal,
    async leave(unlock) {
      // A connection that may still hold a lock must not go back to the pool.
      if (unlock) await hold(unlock).catch(onLoss)
      connection.shares -= 1
      if (connection.shares > 0) return
      if (isBehindPooler(client)) await client.query('COMMIT').catch(onLoss)
      client.off('error', onLoss).off('end', onLoss).release(loss.signal.aborted)
    },
  }
}
