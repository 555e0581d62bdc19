import { expect } from 'vitest'
import type { DatabaseInUse } from './database.js'

/** Returns once that many connections are waiting for a lock that the test holds. */
export function untilSomeoneWaits(t: DatabaseInUse, count = 1) {
  const waiting = () =>
    t.rows(
      `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
    )
  return expect.poll(waiting, { timeout: 20_000 }).toHaveLength(count)
}
