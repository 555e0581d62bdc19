import { once } from 'node:events'
import { connect as dial, createServer, type AddressInfo, type Socket } from 'node:net'
import express from 'express'
import { expect, it, onTestFinished } from 'vitest'
import { Refusal } from '../../src/base/refusal.js'
import { connect } from '../../src/database/connection.js'
import { answerErrors, isDatabaseAway } from '../../src/http/errors.js'
import { healthRoute } from '../../src/http/health.js'
import { useDatabase } from '../support/database.js'
import { addAccount, signedIn, useGates } from '../support/gate.js'

const t = useDatabase()
const serve = useGates()

it.each([
  [new Refusal('No <b>.'), 400, 'No <b>.'],
  [new Refusal('Not yours.', { kind: 'forbidden' }), 403, 'Not yours.'],
  [new Refusal('Gone.', { kind: 'missing' }), 404, 'Gone.'],
  [new Error('inner detail'), 500, 'Something went wrong on the server. Its log has the cause.'],
])('answers %s with %i', async (error, status, message) => {
  const app = express().use(() => Promise.reject(error), answerErrors)
  const person = (await serve(t.context, { app })).visitor()
  expect(await person.send('/api/x')).toMatchObject({
    status,
    json: { notice: { type: 'error', message } },
  })
  const page = await person.send('/x')
  expect(page.status).toBe(status)
  expect(page.text).toContain(`<p>${message.replace('<b>', '&lt;b&gt;')}</p>`)
  expect(page.text).not.toMatch(/inner detail|\.ts:\d/)
})

it('answers 503 while the database is away, and recovers', async () => {
  const relay = await relayTo(t.url)
  const db = connect(relay.url)
  onTestFinished(() => db.close().then(relay.cut))
  const context = { ...t.context, db }
  await addAccount(context, 'ada')
  const gate = await serve(context, { app: express().use(healthRoute(context)) })
  const ada = await signedIn(gate, 'ada')
  const statuses = async () => [
    (await ada.send('/api/echo')).status,
    (await ada.signIn('ada')).status,
    (await fetch(`${gate.origin}/healthz`)).status,
  ]
  relay.cut()
  expect(await statuses()).toEqual([503, 503, 503])
  await relay.mend()
  expect(await statuses()).toEqual([200, 302, 200])
})

it('tells a lost connection from a faulty statement, also when wrapped', async () => {
  const lost = await t.rows('SELECT pg_terminate_backend(pg_backend_pid())').catch((error) => error)
  expect(isDatabaseAway(lost)).toBe(true)
  expect(isDatabaseAway(new Error('wrapped', { cause: new AggregateError([lost]) }))).toBe(true)
  const faulty = await t.rows(`SELECT 'Connection terminated'::int`).catch((error) => error)
  expect([faulty, undefined, 'text'].some((error) => isDatabaseAway(error))).toBe(false)
})

async function relayTo(databaseUrl: string) {
  const target = new URL(databaseUrl)
  const sockets: Socket[] = []
  const server = createServer((near) => {
    const far = dial(Number(target.port), target.hostname)
    sockets.push(near, far)
    for (const socket of [near, far]) socket.on('error', () => undefined)
    near.pipe(far).pipe(near)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  return {
    url: Object.assign(new URL(databaseUrl), { hostname: '127.0.0.1', port }).href,
    cut() {
      server.close()
      for (const socket of sockets) socket.destroy()
    },
    mend: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  }
}
