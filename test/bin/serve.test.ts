import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { prepareBuild } from '../../scripts/prepare.js'
import { freePort } from '../../src/database/embedded/postmaster.js'
import { createDatabase } from '../support/create-database.js'
import { useFolder } from '../support/folder.js'
import { runDuebook, spawnDuebook, startServer } from '../support/process.js'

const folder = useFolder()
const env = { DUEBOOK_DATA: join(folder, '.hidden', 'with space') }
const lockFile = join(env.DUEBOOK_DATA, 'postgres', 'data', 'postmaster.pid')
const healthOf = async ({ url }: { url: string }) => (await fetch(`${url}/healthz`)).status

async function started(options: Parameters<typeof startServer>[0] = { env }) {
  const server = await startServer(options)
  onTestFinished(async () => void (await server.stop()))
  return server
}

test('the first start makes everything, commands work beside it, and Ctrl-C stops all', async () => {
  const server = await started({ env, detached: true })
  const home = await fetch(server.url, { redirect: 'manual' })
  expect(home.headers.get('location')).toBe('/admin')
  expect((await runDuebook(['migrate'], { env })).stdout).toBe('The database is up to date.\n')
  expect(await healthOf(server)).toBe(200)

  process.kill(-server.child.pid!, 'SIGINT')
  expect((await server.stop('SIGINT')).code).toBe(0)
  expect(existsSync(lockFile)).toBe(false)
})

test('the next start recovers from kill -9, with or without the database', async () => {
  await (await started()).stop('SIGKILL')
  const second = await started()
  expect(await healthOf(second)).toBe(200)

  await second.stop('SIGKILL')
  process.kill(parseInt(readFileSync(lockFile, 'utf8')), 'SIGKILL')
  const third = await started()
  expect(await healthOf(third)).toBe(200)

  expect((await third.stop('SIGTERM')).code).toBe(0)
  expect(existsSync(lockFile)).toBe(false)
})

test('Ctrl-C in a command stops the database that it started', async () => {
  const job = `{ name: 'wait', schedule: '0 3 * * *', run() {}, preview: () => new Promise(() => console.log('waiting')) }`
  writeFileSync(join(folder, 'config.ts'), `export default { jobs: [${job}] }`)
  writeFileSync(join(folder, 'schema.prisma'), 'datasource db {\n provider = "postgresql"\n}\n')
  const args = 'job run wait --dry-run --schema schema.prisma --config config.ts'.split(' ')
  const command = spawnDuebook(args, { env, cwd: folder })
  await expect.poll(() => command.output.stdout, { timeout: 30_000 }).toBe('waiting\n')
  expect(existsSync(lockFile)).toBe(true)
  expect(await command.stop('SIGINT')).toMatchObject({ code: 130, stderr: '' })
  expect(existsSync(lockFile)).toBe(false)
})

test('the demo keeps its data apart, loads it once, and leaves billing due', async () => {
  const demo = {
    args: ['demo'],
    env: { ...env, DATABASE_URL: `postgresql://127.0.0.1:${await freePort()}/real` },
  }
  const first = await (await started(demo)).stop()
  expect(first.stderr).toContain('Loading the sample data')
  const second = await started(demo)
  expect(second.output.stderr).not.toContain('Loading the sample data')
  expect(second.output.stdout).toContain('The billing job is paused')
  const billing = await runDuebook(['job', 'run', 'billing', '--dry-run', '--json'], {
    env: { DUEBOOK_DATA: join(env.DUEBOOK_DATA, 'demo') },
  })
  expect(JSON.parse(billing.stdout).table?.rows.length).toBeGreaterThan(0)
})

test('a port in use is one sentence', async () => {
  await prepareBuild({ withAssets: true })
  const other = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void other.close())
  await once(other, 'listening')
  const { port } = other.address() as AddressInfo
  expect(await runDuebook(['serve'], { env: { ...env, PORT: String(port) } })).toEqual({
    code: 1,
    stdout: '',
    stderr: `Port ${port} on 127.0.0.1 is in use: stop the program that has it, or set PORT to another.\n`,
  })
})

test('three servers start together on an unmigrated database', async () => {
  const { url, drop } = await createDatabase({ migrations: 'none' })
  onTestFinished(drop)
  const servers = await Promise.all([1, 2, 3].map(() => started({ env: { DATABASE_URL: url } })))
  expect(await Promise.all(servers.map(healthOf))).toEqual([200, 200, 200])
})
