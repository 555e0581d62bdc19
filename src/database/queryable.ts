import pg from 'pg'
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
