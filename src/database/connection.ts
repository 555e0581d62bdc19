import pg from 'pg'
import { log } from '../log.js'
import type { Address } from './address.js'
import type { Sql } from './sql.js'

/** Rows hold `date`, `numeric` and `bigint` as strings, and `timestamptz` as `Date`. */
export interface Queryable {
  query<Row = Record<string, unknown>>(statement: Sql): Promise<Row[]>
  /** Returns how many rows were written. */
  execute(statement: Sql): Promise<number>
  /** Inside another transaction this is a savepoint. */
  transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result>
}

export interface Transaction extends Queryable {
  client: pg.PoolClient
}

export interface Database extends Queryable {
  url: string
  pool: pg.Pool
  close(): Promise<void>
}

const POOL_SIZE = 16
const CONNECT_TIMEOUT_MS = 10_000
// Values travel as text, so its form must not depend on the server's configuration.
const SESSION_SETUP = `SET TimeZone = 'UTC'; SET DateStyle = 'ISO, YMD'; SET extra_float_digits = 1;
  SET default_transaction_isolation = 'read committed'; SET jit = off`

// It also keeps a role named `duebook` from finding Duebook's own tables first, through `$user`.
const SCHEMA_FIRST = `SELECT set_config('search_path',
  concat_ws(', ', quote_ident($1), nullif(nullif(current_setting('search_path'), ''), '""')), FALSE)`

export function connect(
  url: string,
  {
    schema = 'public',
    poolSize = POOL_SIZE,
    timeoutMs = CONNECT_TIMEOUT_MS,
  }: Partial<Address> = {},
): Database {
  const types = new pg.TypeOverrides()
  types.setTypeParser(pg.types.builtins.DATE, (text: string) => text)
  types.setTypeParser(pg.types.builtins.TIMESTAMP, (text: string) => new Date(`${text}Z`))
  const pool = new pg.Pool({
    connectionString: url,
    application_name: 'duebook',
    max: poolSize,
    connectionTimeoutMillis: timeoutMs,
    keepAlive: true,
    types,
    onConnect: async (client) => {
      // A connection lost while checked out fails its query; unheard, the event ends the process.
      client.on('error', () => undefined)
      await client.query(SESSION_SETUP)
      await client.query(SCHEMA_FIRST, [schema])
    },
  })
  pool.on('error', (error) => log.debug({ reason: error.message }, 'An idle connection was lost'))
  return {
    url,
    pool,
    ...statementsOn(pool),
    transaction: (work) => inTransaction(pool, work),
    close: () => pool.end(),
  }
}

function statementsOn(target: pg.Pool | pg.PoolClient): Pick<Queryable, 'query' | 'execute'> {
  return {
    query: async <Row>({ text, values }: Sql) => (await target.query(text, values)).rows as Row[],
    execute: async ({ text, values }) => (await target.query(text, values)).rowCount ?? 0,
  }
}

async function inTransaction<Result>(
  pool: pg.Pool,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  const client = await pool.connect()
  let isBroken = false
  try {
    await client.query('BEGIN')
    const result = await work(transactionOn(client))
    await client.query('COMMIT')
    return result
  } catch (error) {
    await client.query('ROLLBACK').catch(() => (isBroken = true))
    throw error
  } finally {
    client.release(isBroken)
  }
}

function transactionOn(client: pg.PoolClient): Transaction {
  const tx: Transaction = {
    client,
    ...statementsOn(client),
    async transaction(work) {
      await client.query('SAVEPOINT nested')
      try {
        const result = await work(tx)
        await client.query('RELEASE nested')
        return result
      } catch (error) {
        await client.query('ROLLBACK TO nested; RELEASE nested').catch(() => undefined)
        throw error
      }
    },
  }
  return tx
}
