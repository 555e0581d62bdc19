import { afterAll, beforeAll, expect, test } from 'vitest'
import type { Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { startServer, type Server } from '../support/process.js'
import { firstAdminAt } from '../support/sign-in.js'
import { titlesWhere } from './areas.js'

const t = useDatabase({ setup: `INSERT INTO "Device" (name) VALUES ('Door'), ('Laser')` })
let server: Server
let staff: Client
beforeAll(async () => {
  await t.setClock('2026-06-01T12:00:00Z')
  server = await startServer({ env: { DATABASE_URL: t.url, DUEBOOK_JOBS: 'off' } })
  staff = await firstAdminAt(`${server.url}/admin`)
})
afterAll(() => server?.stop())

async function issueToken(id: number) {
  const { message } = (await staff.post(`Device/records/${id}/issueToken`)).notice
  expect(message).toContain(`${server.url}/devices/heartbeat`)
  return /[\da-f]{40}/.exec(message)![0]
}

async function beat(token?: string, body?: string) {
  const headers = { 'content-type': 'application/json', authorization: `Bearer ${token ?? ''}` }
  return (await fetch(`${server.url}/devices/heartbeat`, { method: 'POST', headers, body })).status
}

test('a device is active until its heartbeat is 10 seconds old', async () => {
  expect(await beat(await issueToken(1))).toBe(204)
  await t.setClock('2026-06-01T12:00:09.999Z')
  expect(await titlesWhere(staff, 'Device', { isActive: true })).toEqual(['Door'])
  expect(await titlesWhere(staff, 'Device', { isActive: false })).toEqual(['Laser'])
  expect((await staff.show('Device', 1)).params.isActive).toBe(true)
  await t.setClock('2026-06-01T12:00:10Z')
  expect(await titlesWhere(staff, 'Device', { isActive: false })).toEqual(['Door', 'Laser'])
  expect((await staff.show('Device', 1)).params.isActive).toBe(false)
})

test('only the current token works, and neither it nor its hash can be read again', async () => {
  const [old, token] = [await issueToken(2), await issueToken(2)]
  const [row] = await t.rows<{ tokenHash: string }>('SELECT * FROM "Device" WHERE id = 2')
  expect([await beat(old), await beat(), await beat(row.tokenHash)]).toEqual([401, 401, 401])
  expect((await staff.show('Device', 2)).params.lastHeartbeatAt).toBeNull()
  expect(await Promise.all([beat(token), beat(token)])).toEqual([204, 204])
  expect(JSON.stringify(row)).not.toContain(token)
  expect(JSON.stringify(await staff.list('Device'))).not.toContain(row.tokenHash)
})

test('a public route refuses a broken or large body, and the admin keeps its own limit', async () => {
  const token = await issueToken(1)
  const large = { name: 'Door', padding: 'x'.repeat(70_000) }
  expect([await beat(token, '{'), await beat(token, JSON.stringify(large))]).toEqual([400, 413])
  expect((await staff.edit('Device', 1, large)).notice.type).toBe('success')
  expect((await fetch(server.url, { redirect: 'manual' })).headers.get('location')).toBe('/admin')
})

test('devices and licences hold each other', async () => {
  const cad = await staff.create('Licence', { name: 'CAD', devices: [1, 2] })
  const driver = await staff.create('Licence', { name: 'Driver' })
  await staff.edit('Device', 2, { licences: [cad.id, driver.id] })
  expect(cad.params.deviceCount).toBe(2)
  expect(await titlesWhere(staff, 'Device', { licences: driver.id })).toEqual(['Laser'])
  expect(await titlesWhere(staff, 'Licence', { devices: 2 })).toEqual(['CAD', 'Driver'])
})
