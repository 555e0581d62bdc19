import { once } from 'node:events'
import fs from 'node:fs/promises'
import { createServer, type AddressInfo } from 'node:net'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import type pg from 'pg'
import { runProgram, spawnProgram, type Cluster } from './cluster.js'

export const LOOPBACK = '127.0.0.1'
export const POLL_MS = 15
const STOP_TIMEOUT_MS = 60_000
const LOG_LIMIT_BYTES = 5_000_000
// Else glibc returns a query's memory at once, and the next hash join spends a third of its time on page faults.
const KEEP_MEMORY = {
  MALLOC_TRIM_THRESHOLD_: String(32 * 2 ** 20),
  MALLOC_MMAP_THRESHOLD_: String(16 * 2 ** 20),
}

/** What `postmaster.pid` says. The server may have died since, or run in another container. */
export interface Postmaster {
  pid: number
  port: number
  isReady: boolean
}

export interface Launch {
  /** Why the server gave up, once it has. */
  failure?: string
}

export async function findPostmaster({ data }: Cluster): Promise<Postmaster | undefined> {
  const lines = (await readIfThere(join(data, 'postmaster.pid'))).split('\n')
  const [pid, port] = [Number(lines[0]), Number(lines[3])]
  if (!(pid > 0 && port > 0)) return undefined
  return { pid, port, isReady: lines[7]?.trim() === 'ready' }
}

async function readIfThere(path: string): Promise<string> {
  return fs.readFile(path, 'utf8').catch(() => '')
}

/** The server and its children inherit `lock`, the folder's, and so hold it as long as any lives. */
export async function launchPostmaster(
  cluster: Cluster,
  lock: fs.FileHandle,
  { port, isDurable = true }: { port?: number; isDurable?: boolean },
): Promise<Launch> {
  const program = join(await cluster.binaries(), 'postgres')
  const dead = await findPostmaster(cluster)
  const settings = {
    port: port ?? (await freePort()),
    listen_addresses: LOOPBACK,
    unix_socket_directories: '',
    max_connections: 200,
    // The default suits a spinning disk, and passes over indexes that are quicker on any other.
    random_page_cost: 1.1,
    // Node shares these cores. Where none is spare, workers take longer than the query alone.
    max_parallel_workers_per_gather: Math.min(Math.max(availableParallelism() - 2, 0), 2),
    // The detail of an error quotes the whole row, which may hold a password's hash.
    log_error_verbosity: 'terse',
    fsync: isDurable ? 'on' : 'off',
  }
  const args = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`])
  const output = await openLog(cluster)
  const launch: Launch = {}
  spawnProgram(cluster, program, args, {
    // Its number may be another program's by now. This has PostgreSQL take the file over anyway.
    env: { ...KEEP_MEMORY, PG_GRANDPARENT_PID: dead?.pid.toString() },
    stdio: ['ignore', output.fd, output.fd, lock.fd],
  })
    .on('error', (error) => (launch.failure = error.message))
    .on('exit', () => void lastComplaint(cluster).then((reason) => (launch.failure = reason)))
    .unref()
  await output.close()
  return launch
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, LOOPBACK)
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}

async function openLog({ logFile }: Cluster): Promise<fs.FileHandle> {
  const { size } = await fs.stat(logFile).catch(() => ({ size: 0 }))
  return fs.open(logFile, size > LOG_LIMIT_BYTES ? 'w' : 'a', 0o600)
}

async function lastComplaint({ logFile }: Cluster): Promise<string> {
  const lines = (await readIfThere(logFile)).trim().split('\n').slice(-10)
  const line = lines.findLast((text) => /FATAL|PANIC/.test(text)) ?? lines.at(-1) ?? ''
  return line.replace(/^.*(FATAL|PANIC):\s*/, '')
}

/** The server signals itself, because its number is another process's in another container. */
export async function stopPostmaster(cluster: Cluster, client: pg.ClientBase): Promise<void> {
  if (process.platform === 'win32') return runProgram(cluster, 'pg_ctl', ['stop', '--mode=fast'])
  const running = await findPostmaster(cluster)
  if (!running) return
  await client
    .query(`COPY (SELECT WHERE FALSE) TO PROGRAM 'kill -INT ${running.pid}'`)
    .catch(() => undefined)
  for (const deadline = Date.now() + STOP_TIMEOUT_MS; Date.now() < deadline; await pause(POLL_MS)) {
    if ((await findPostmaster(cluster))?.pid !== running.pid) return
  }
}
