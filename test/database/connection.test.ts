import { expect, onTestFinished, test, vi } from 'vitest'
import { connect } from '../../src/database/connection.js'
import { sql } from '../../src/database/sql.js'
import { isDatabaseAway } from '../../src/http/errors.js'
import { createDatabase } from '../support/database.js'

async function smallPool(timeoutMs: number) {
  const { url, drop } = await createDatabase({ migrations: 'none' })
  const db = connect(url, { poolSize: 4, timeoutMs })
  onTestFinished(() => db.close().then(drop))
  return db
}

test('a burst of transactions that each need a second connection gets through', async () => {
  const db = await smallPool(30_000)
  const jobLocks = await db.pool.connect()
  const burst = Array.from({ length: 50 }, () => db.transaction(() => db.execute(sql`SELECT`)))
  expect(await Promise.all(burst).finally(jobLocks.release)).toEqual(Array(50).fill(1))
})

test('transactions that are stuck leave room for reads, and those behind them give up', async () => {
  const db = await smallPool(2000)
  let letGo
  const held = new Promise((resolve) => (letGo = resolve))
  const stuck = [1, 2].map(() => db.transaction(() => held))
  expect(await db.transaction(async () => false).catch(isDatabaseAway)).toBe(true)
  expect(await db.execute(sql`SELECT`)).toBe(1)
  letGo()
  await Promise.all(stuck)
  expect(await db.transaction(async () => 'free')).toBe('free')
})

test('a time limit binds only those who asked for it', async () => {
  const db = await smallPool(30_000)
  const limitOf = async (own) => (await own.query(sql`SHOW statement_timeout`))[0].statement_timeout
  const limited = db.limitedTo(7)
  const limits = [await limitOf(limited), await limitOf(db), await limited.transaction(limitOf)]
  expect([...limits, await db.transaction(limitOf)]).toEqual(['7s', '0', '7s', '0'])
  expect(db.pool.totalCount).toBe(1)
})

test('a limited statement gives up on a connection that has gone silent', async () => {
  const db = await smallPool(30_000)
  const limited = db.limitedTo(1)
  const silenced = limited.transaction((tx) => {
    tx.client.connection.stream.pause()
    return tx.execute(sql`SELECT`)
  })
  expect(await silenced.catch(isDatabaseAway)).toBe(true)
  expect(await limited.execute(sql`SELECT`)).toBe(1)
})

test('a few connections outlast a pause', async () => {
  const { db, drop } = await createDatabase({ migrations: 'none' })
  onTestFinished(drop)
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => void vi.useRealTimers())
  const clients = await Promise.all(Array.from({ length: 8 }, () => db.pool.connect()))
  for (const client of clients) client.release()
  vi.advanceTimersByTime(3_600_000)
  expect(db.pool.idleCount).toBe(4)
})
