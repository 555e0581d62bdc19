import pg from 'pg'
import { Refusal } from '../base/refusal.js'
import type { Database } from '../database/connection.js'
import type { Queryable } from '../database/queryable.js'
import { raw, sql } from '../database/sql.js'

const LOCK_TIMEOUT = '55P03'

/**
 * For a write that someone is waiting for. A transaction may work for as long as it needs, but
 * waits no longer than `seconds` for a lock. A statement on its own is limited as a read is.
 */
export function withLockLimit(db: Database, seconds: number): Queryable {
  const limit = sql`SET LOCAL lock_timeout = ${raw(String(seconds * 1000))}`
  return {
    ...db.limitedTo(seconds),
    async transaction(work) {
      try {
        return await db.transaction(async (tx) => {
          await tx.execute(limit)
          return work(tx)
        })
      } catch (cause) {
        if (!(cause instanceof pg.DatabaseError) || cause.code !== LOCK_TIMEOUT) throw cause
        throw new Refusal(
          'Nothing was changed, because other work is still using these records. Try again in a moment.',
          { cause },
        )
      }
    },
  }
}
