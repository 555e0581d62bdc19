import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import pg from 'pg'
import { expect, onTestFinished, test, vi } from 'vitest'
import { log } from '../../src/base/log.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { joinEmbeddedServer } from '../../src/database/embedded/join.js'
import { reachDatabase } from '../../src/opening/open.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { useFolder } from '../support/folder.js'

const parent = useFolder()
const folder = join(parent, '.hidden', 'with space')
const lockFile = join(folder, 'postgres', 'data', 'postmaster.pid')
const serverPid = () => parseInt(readFileSync(lockFile, 'utf8'))

async function joined() {
  const server = await joinEmbeddedServer(folder, { programsFolder: process.env.DUEBOOK_POSTGRES })
  onTestFinished(server.leave)
  return server
}

async function ask(url: string, text: string) {
  const client = new pg.Client(url)
  await client.connect()
  return (await client.query(text).finally(() => client.end())).rows[0]
}

test('first starts at the same time share one server, and the last to leave stops it', async () => {
  const [first, second] = await Promise.all([joined(), joined()])
  expect(first.url).toBe(second.url)
  await ask(first.url, 'CREATE TABLE kept AS SELECT 7 AS value')
  await first.leave()
  expect(await ask(second.url, 'TABLE kept')).toEqual({ value: 7 })
  await second.leave()
  expect(existsSync(lockFile)).toBe(false)
})

test.runIf(existsSync('/usr/lib/postgresql'))(
  'Debian’s PostgreSQL is preferred, also for a folder that only its owner may enter',
  async () => {
    const server = await joinEmbeddedServer(join(parent, 'installed'), { isDurable: false })
    await server.leave()
    expect(server.notice).toContain('from /usr/lib/postgresql/')
  },
)

test('it is durable, on loopback only, and asks for its generated password', async () => {
  const { url } = await joined()
  const settings = await ask(
    url,
    `SELECT current_setting('fsync') AS fsync, current_setting('synchronous_commit') AS commit,
      current_setting('listen_addresses') AS listens,
      current_setting('unix_socket_directories') AS sockets`,
  )
  expect(settings).toEqual({ fsync: 'on', commit: 'on', listens: '127.0.0.1', sockets: '' })
  const wrong = new URL(url)
  expect(wrong.password).toHaveLength(32)
  wrong.password = 'another'
  await expect(ask(wrong.href, 'SELECT')).rejects.toThrow('password authentication failed')
})

test('it sorts and folds case as people do, beyond ASCII', async () => {
  const { url } = await joined()
  const row = await ask(
    url,
    `SELECT lower('ÄÖ'), array(SELECT unnest('{b,Z,É,a}'::text[]) ORDER BY 1) AS sorted`,
  )
  expect(row).toEqual({ lower: 'äö', sorted: ['a', 'b', 'É', 'Z'] })
})

test('its log has an error without the values of the row', async () => {
  const { url } = await joined()
  await ask(url, `CREATE TABLE keyed (id int CHECK (id > 0), hash text DEFAULT 'hunter2')`)
  await expect(ask(url, 'INSERT INTO keyed VALUES (0)')).rejects.toMatchObject({
    detail: expect.stringContaining('hunter2'),
  })
  const written = readFileSync(join(folder, 'postgres.log'), 'utf8')
  expect(written).toContain('keyed_id_check')
  expect(written).not.toContain('hunter2')
})

test.runIf(process.platform === 'linux')(
  'the copy of a folder in use gets a server of its own',
  async () => {
    const { url } = await joined()
    execFileSync('cp', ['-a', folder, join(parent, 'copy')])
    const copy = await joinEmbeddedServer(join(parent, 'copy'), {
      programsFolder: process.env.DUEBOOK_POSTGRES,
    })
    await ask(copy.url, 'UPDATE kept SET value = 8').finally(copy.leave)
    expect(await ask(url, 'TABLE kept')).toEqual({ value: 7 })
  },
)

test('a killed server comes back at the same address with its data', async () => {
  const { url } = await joined()
  const warn = vi.spyOn(log, 'warn')
  const killed = serverPid()
  process.kill(killed, 'SIGKILL')
  await expect
    .poll(() => ask(url, 'TABLE kept').catch(() => undefined), { timeout: 30_000 })
    .toEqual({ value: 7 })
  expect(serverPid()).not.toBe(killed)
  await expect.poll(() => warn.mock.calls).toEqual([[expect.stringContaining('was lost')]])
})

test.runIf(process.platform === 'linux')(
  'a lock file whose number now belongs to another program is taken over',
  async () => {
    const earlier = await joined()
    const left = readFileSync(lockFile, 'utf8')
    await earlier.leave()
    writeFileSync(lockFile, left.replace(/^\d+/, String(process.pid)))
    expect(await ask((await joined()).url, 'TABLE kept')).toEqual({ value: 7 })
  },
)

test('a server that was started without the folder’s lock is joined', async () => {
  const first = await joined()
  const pid = serverPid()
  rmSync(join(folder, 'postgres', 'in-use'))
  expect((await joined()).url).toBe(first.url)
  expect(serverPid()).toBe(pid)
})

test('indexes that other sorting rules built are rebuilt', async () => {
  const { url } = await joined()
  await ask(url, 'CREATE INDEX by_value ON kept (value)')
  const state = `SELECT pg_relation_filenode('by_value') AS file, datcollversion AS version
    FROM pg_database WHERE datname = 'postgres'`
  const before = await ask(url, state)
  await ask(url, `UPDATE pg_database SET datcollversion = '1.0' WHERE datname = 'postgres'`)
  const { close, catalog } = await reachDatabase({
    settings: readSettings({ DUEBOOK_DATA: folder }),
    schemaPath: shippedSchemaPath,
    migrateSchema: true,
  })
  await close()
  const after = await ask(url, state)
  expect(after.version).toBe(before.version)
  expect(after.file).not.toBe(before.file)
  expect(catalog.notices).toEqual([expect.stringMatching(/^The database runs on PostgreSQL 1\d\./)])
})

test('a server that cannot start says why', async () => {
  writeFileSync(join(folder, 'postgres', 'data', 'postgresql.auto.conf'), 'nonsense = 1')
  await expect(joined()).rejects.toThrow(/did not start \(configuration file .* contains errors\)/)
})

test('a folder whose version is not installed says what to install', async () => {
  writeFileSync(join(folder, 'postgres', 'data', 'PG_VERSION'), '99\n')
  await expect(joined()).rejects.toThrow(/needs PostgreSQL 99, .*apt install postgresql-99/)
})

test('a DUEBOOK_POSTGRES without programs is named', async () => {
  await expect(joinEmbeddedServer(join(parent, 'new'), { programsFolder: parent })).rejects.toThrow(
    `DUEBOOK_POSTGRES takes a folder with the programs of PostgreSQL 15 or later. ${parent} lacks`,
  )
})

test('a folder that cannot be made is named', async () => {
  writeFileSync(join(parent, 'file'), '')
  await expect(joinEmbeddedServer(join(parent, 'file'))).rejects.toThrow(
    `The data folder ${join(parent, 'file')} cannot be used`,
  )
})
