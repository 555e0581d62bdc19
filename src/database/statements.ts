import type pg from 'pg'
import type { Queryable, Transaction } from './queryable.js'
import { beginning, isBehindPooler } from './session-settings.js'
import type { Sql } from './sql.js'
import type { InSlot } from './transaction-slots.js'

type Send = (statement: Pick<Sql, 'text'> & Partial<Sql>) => Promise<pg.QueryResult>

// A server that has not even reported its own timeout by then is out of reach.
const GRACE_MS = 5000
// Such as VACUUM.
const NEEDS_NO_TRANSACTION = '25001'

/** The limit that each connection has now, so that it is set only when it changes. */
const limits = new WeakMap<pg.PoolClient, number>()

/** With `seconds`, PostgreSQL stops any statement that takes longer. */
export function statementsOn(pool: pg.Pool, inSlot: InSlot, seconds?: number): Queryable {
  const alone: Send = async (statement) => {
    const { client, send, begin } = await checkOut(pool, seconds)
    let isBroken = true
    try {
      const result = await (isBehindPooler(client) ? wrapped(send, begin) : send)(statement)
      isBroken = false
      return result
    } finally {
      client.release(isBroken)
    }
  }
  return {
    ...sending(alone),
    transaction: (work) => inSlot(async () => inTransaction(await checkOut(pool, seconds), work)),
  }
}

interface Connection {
  client: pg.PoolClient
  send: Send
  begin: string
}

/** Behind a pooler only a transaction has Duebook's settings. */
function wrapped(send: Send, begin: string): Send {
  return async (statement) => {
    await send({ text: begin })
    try {
      const result = await send(statement)
      await send({ text: 'COMMIT' })
      return result
    } catch (error) {
      await send({ text: 'ROLLBACK' }).catch(() => undefined)
      if ((error as pg.DatabaseError).code !== NEEDS_NO_TRANSACTION) throw error
      return send(statement)
    }
  }
}

async function checkOut(pool: pg.Pool, seconds?: number): Promise<Connection> {
  const client = await pool.connect()
  const send = senderOn(client, seconds)
  const begin = beginning(client)
  if (isBehindPooler(client)) {
    const limit = seconds ? `; SET LOCAL statement_timeout = ${seconds * 1000}` : ''
    return { client, send, begin: begin + limit }
  }
  if (limits.get(client) === seconds) return { client, send, begin }
  const text = `SET statement_timeout = ${seconds ? seconds * 1000 : 'DEFAULT'}`
  await send({ text }).catch((error: unknown) => {
    client.release(true)
    throw error
  })
  if (seconds) limits.set(client, seconds)
  else limits.delete(client)
  return { client, send, begin }
}

function senderOn(client: pg.PoolClient, seconds?: number): Send {
  if (!seconds) return ({ text, values }) => client.query(text, values)
  const patience = { query_timeout: seconds * 1000 + GRACE_MS }
  return ({ text, values }) =>
    client.query({ text, values, ...patience }).catch((error: Error) => {
      if (error.message === 'Query read timeout') void client.end()
      throw error
    })
}

function sending(send: Send): Pick<Queryable, 'query' | 'execute'> {
  return {
    query: async <Row>(statement: Sql) => (await send(statement)).rows as Row[],
    execute: async (statement) => (await send(statement)).rowCount ?? 0,
  }
}

async function inTransaction<Result>(
  { client, send, begin }: Connection,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  let isBroken = false
  try {
    await send({ text: begin })
    const result = await work(transactionOn(client, send))
    await send({ text: 'COMMIT' })
    return result
  } catch (error) {
    await send({ text: 'ROLLBACK' }).catch(() => (isBroken = true))
    throw error
  } finally {
    client.release(isBroken)
  }
}

function transactionOn(client: pg.PoolClient, send: Send): Transaction {
  const tx: Transaction = {
    client,
    ...sending(send),
    async transaction(work) {
      await send({ text: 'SAVEPOINT nested' })
      try {
        const result = await work(tx)
        await send({ text: 'RELEASE nested' })
        return result
      } catch (error) {
        await send({ text: 'ROLLBACK TO nested; RELEASE nested' }).catch(() => undefined)
        throw error
      }
    },
  }
  return tx
}
