import { once } from 'node:events'
import { mkdtemp, readFile, rm } from 'node:fs/promises'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import express from 'express'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { assetRoutes, type Manifest } from '../../../admin/shell/assets.js'
import { buildAssets } from '../../../admin/shell/build-assets.js'

const ADMINJS_BYTES = 3_300_000
let folder: string
let manifest: Manifest
let server: Server

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), '.duebook assets-'))
  manifest = await buildAssets(folder)
  server = express().use(assetRoutes(folder)).listen(0, '127.0.0.1')
  await once(server, 'listening')
})
afterAll(async () => {
  server.close()
  await rm(folder, { recursive: true })
})

function ask(name: string, encoding = 'identity') {
  const { port } = server.address() as AddressInfo
  return fetch(`http://127.0.0.1:${port}/${name}`, { headers: { 'accept-encoding': encoding } })
}

test.each([
  ['gzip, deflate, br', 'br'],
  ['gzip', 'gzip'],
  ['identity', null],
])('serves from below a dot-folder to a browser that takes %s', async (accepted, used) => {
  const response = await ask(manifest.script, accepted)
  expect(response.headers.get('content-encoding')).toBe(used)
  expect(response.headers.get('content-type')).toMatch(/javascript/)
  expect(response.headers.get('cache-control')).toMatch(/immutable/)
  expect(await response.text()).toBe(await readFile(join(folder, manifest.script), 'utf8'))
})

test('serves nothing but the built files', async () => {
  for (const name of ['manifest.json', 'duebook-OLD.js', '..%2Fmanifest.json']) {
    expect((await ask(name)).status).toBe(404)
  }
})

test("weighs less than a quarter of AdminJS's bundle, even uncompressed", async () => {
  const files = await Promise.all(
    Object.values(manifest).map((name) => readFile(join(folder, name))),
  )
  expect(Buffer.concat(files).length).toBeLessThan(ADMINJS_BYTES / 4)
})
