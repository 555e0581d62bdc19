import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { freePort } from '../../src/database/embedded/postmaster.js'
import { canRun } from './installed.js'

const PROGRAM = '/usr/sbin/pgbouncer'
export const hasPooler = canRun(PROGRAM, '--version')

/** PgBouncer in transaction mode before the database of `url`. It hands its sessions round in turn. */
export async function startPooler(url: string) {
  const pooled = new URL(url)
  const folder = mkdtempSync(join(tmpdir(), 'duebook-pooler-'))
  chmodSync(folder, 0o755)
  const port = await freePort()
  writeFileSync(join(folder, 'users'), `"${pooled.username}" "${pooled.password}"\n`)
  writeFileSync(
    join(folder, 'ini'),
    `[databases]\n* = host=127.0.0.1 port=${pooled.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1
listen_port = ${port}\nunix_socket_dir =\nauth_type = scram-sha-256\nauth_file = ${folder}/users
pool_mode = transaction\ndefault_pool_size = 6\nserver_round_robin = 1\n`,
  )
  const account = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {}
  const child = spawn(PROGRAM, [join(folder, 'ini')], account)
  await new Promise((resolve, reject) => {
    child.on('error', reject).on('exit', reject)
    child.stderr.on('data', (text) => String(text).includes('process up') && resolve(undefined))
  })
  pooled.port = String(port)
  pooled.search = ''
  return {
    url: pooled.href,
    async stop() {
      child.kill('SIGKILL')
      await once(child, 'exit')
      rmSync(folder, { recursive: true })
    },
  }
}
