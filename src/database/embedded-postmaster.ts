import { once } from 'node:events'
import fs from 'node:fs/promises'
import { createServer, type AddressInfo } from 'node:net'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { runProgram, spawnProgram, type Cluster } from './embedded-cluster.js'

export const LOOPBACK = '127.0.0.1'
const LOG_LIMIT_BYTES = 5_000_000
// Else glibc returns a query's memory at once, and the next hash join spends a third of its time on page faults.
const KEEP_MEMORY = {
  MALLOC_TRIM_THRESHOLD_: String(32 * 2 ** 20),
  MALLOC_MMAP_THRESHOLD_: String(16 * 2 ** 20),
}

/** What the server's lock file says. The server may have died since. */
export interface Postmaster {
  pid: number
  port: number
  isRunning: boolean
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
  const isRunning = (await isPostgres(pid)) && !(await worksElsewhere(pid, data))
  return { pid, port, isRunning, isReady: lines[7]?.trim() === 'ready' }
}

async function readIfThere(path: string): Promise<string> {
  return fs.readFile(path, 'utf8').catch(() => '')
}

/** After a reboot, or in a new container, the number may belong to some other program. */
async function isPostgres(pid: number): Promise<boolean> {
  if (process.platform === 'linux') {
    return /^[^\0]*postgres\0/.test(await readIfThere(`/proc/${pid}/cmdline`))
  }
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

/** The copy of a folder in use has the original's lock file and password, and must not join its server. */
async function worksElsewhere(pid: number, data: string): Promise<boolean> {
  const its = await fs.stat(`/proc/${pid}/cwd`, { bigint: true }).catch(() => undefined)
  const ours = await fs.stat(data, { bigint: true }).catch(() => undefined)
  return its !== undefined && ours !== undefined && (its.dev !== ours.dev || its.ino !== ours.ino)
}

/** Of several launches at once, PostgreSQL's own lock file lets one live. */
export async function launchPostmaster(
  cluster: Cluster,
  { port, deadPid, isDurable }: { port?: number; deadPid?: number; isDurable: boolean },
): Promise<Launch> {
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
  spawnProgram(cluster, 'postgres', args, {
    // PostgreSQL takes over a lock file that names this process, after checking for its children.
    env: { ...KEEP_MEMORY, PG_GRANDPARENT_PID: deadPid?.toString() },
    stdio: ['ignore', output.fd, output.fd],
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

export async function stopPostmaster(cluster: Cluster): Promise<void> {
  await runProgram(cluster, 'pg_ctl', ['stop', '--mode=fast', '--wait'])
}
