import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { joinEmbeddedServer, type EmbeddedServer } from '../../src/database/embedded/join.js'
import { useFolder } from '../support/folder.js'
import { runDuebook, startServer } from '../support/process.js'

const CONTAINER = ['unshare', '--pid', '--ipc', '--fork', '--mount-proc']
const hasNamespaces = spawnSync('unshare', [...CONTAINER.slice(1), '--net', 'true']).status === 0
const parent = useFolder()

describe.runIf(hasNamespaces)('a second container on the same volume', () => {
  const env = { DUEBOOK_DATA: join(parent, 'shared') }
  const pidFile = join(env.DUEBOOK_DATA, 'postgres', 'data', 'postmaster.pid')
  let server: EmbeddedServer
  let running: string
  beforeAll(async () => {
    const programsFolder = process.env.DUEBOOK_POSTGRES
    server = await joinEmbeddedServer(env.DUEBOOK_DATA, { isDurable: false, programsFolder })
    running = readFileSync(pidFile, 'utf8')
  })
  afterAll(() => server.leave())

  test('joins the server, though it cannot see its process', async () => {
    const outcome = await runDuebook(['backup', join(parent, 'file')], { env, under: CONTAINER })
    expect(outcome).toMatchObject({ code: 0, stdout: expect.stringContaining('Wrote') })
    expect(readFileSync(pidFile, 'utf8')).toBe(running)
  })

  test('refuses where it cannot reach the server', async () => {
    const outcome = await runDuebook(['migrate'], { env, under: [...CONTAINER, '--net'] })
    expect(outcome.code).toBe(1)
    expect(outcome.stderr).toContain('is in use by a server that cannot be reached from here')
    expect(readFileSync(pidFile, 'utf8')).toBe(running)
  })

  test('stops the server when it is the last to leave', async () => {
    // unshare passes no signal on, but sends this one when it dies.
    const under = [...CONTAINER, '--kill-child=SIGTERM']
    const other = await startServer({ env, under })
    await server.leave()
    expect(existsSync(pidFile)).toBe(true)
    await other.stop('SIGKILL')
    expect(existsSync(pidFile)).toBe(false)
  })
})

test.runIf(hasNamespaces && existsSync('/usr/lib/postgresql'))(
  'a machine without PostgreSQL starts on the npm package, and its folder then stays with 17',
  async () => {
    const env = { DUEBOOK_DATA: join(parent, 'bare'), DUEBOOK_POSTGRES: '', PATH: '/usr/bin:/bin' }
    const hide = 'mount -t tmpfs none /usr/lib/postgresql && exec "$@"'
    const server = await startServer({ env, under: ['unshare', '--mount', 'sh', '-c', hide, 'sh'] })
    expect((await fetch(`${server.url}/healthz`)).status).toBe(200)
    expect((await server.stop()).stderr).toMatch(/runs on PostgreSQL 17\.\d+ from the npm package/)
    const again = await startServer({ env })
    expect((await again.stop()).stderr).toContain('runs on PostgreSQL 17.')
  },
)
