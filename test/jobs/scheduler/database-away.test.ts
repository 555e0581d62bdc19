import { once } from 'node:events'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { startScheduler } from '../../../jobs/scheduler/scheduler.js'
import { sql } from '../../../src/database/sql.js'
import { byHand, eventually, heldWork, useRunners } from './runners.js'

const { t, app } = useRunners()

/** A way to the database that can be cut, without disturbing the other tests' databases. */
async function relay() {
  const url = new URL(t.url)
  const target = Number(url.port)
  const sockets = new Set<Socket>()
  const server = createServer((near) => {
    const far = connect(target, url.hostname)
    near.pipe(far).pipe(near)
    for (const socket of [near, far]) sockets.add(socket.on('error', () => undefined))
  })
  await once(server.listen(0, url.hostname), 'listening')
  url.port = String((server.address() as AddressInfo).port)
  function cut() {
    server.close()
    for (const socket of sockets) socket.destroy()
  }
  onTestFinished(cut)
  return {
    url: url.href,
    cut,
    mend: () => once(server.listen(Number(url.port), url.hostname), 'listening'),
  }
}

test('the scheduler outlives the database, and then picks up the run that was cut off', async () => {
  await t.setClock('2026-05-01T03:00:00Z')
  const { url, cut, mend } = await relay()
  const held = heldWork()
  const { runner, context } = app([{ run: held.run }], { url })
  const statuses = async () => (await app([{}]).runner.runs()).runs.map(({ status }) => status)
  let refusals = 0
  const query = (statement) =>
    context.db.query(statement).catch((error) => Promise.reject(((refusals += 1), error)))
  const scheduler = startScheduler(runner, { ...context, db: { ...context.db, query } })
  try {
    await eventually(() => held.runs).toHaveLength(1)
    cut()
    await eventually(() => held.runs[0].signal.aborted).toBe(true)
    await eventually(() => refusals).toBeGreaterThan(0)
    expect(await statuses()).toEqual(['interrupted'])
    await mend()
    await eventually(() => held.runs).toHaveLength(2)
    held.letGo()
    await eventually(async () => (await runner.status())[0].lastRun?.status).toBe('succeeded')
    expect(await statuses()).toEqual(['succeeded', 'interrupted'])
  } finally {
    await scheduler.stop()
  }
})

test('a run whose own connection is cut is interrupted, not failed', async () => {
  const run = ({ db }) => db.query(sql`SELECT pg_terminate_backend(pg_backend_pid())`)
  const { finished } = await app([{ run }]).runner.start('ship', byHand)
  expect(await finished).toMatchObject({ status: 'interrupted', errors: [] })
})

test('a start while the database is away fails, and the next one works', async () => {
  const { url, cut, mend } = await relay()
  const { runner } = app([{}], { url })
  cut()
  await expect(runner.start('ship', byHand)).rejects.toThrow('ECONNREFUSED')
  await mend()
  expect((await (await runner.start('ship', byHand)).finished).status).toBe('succeeded')
})
