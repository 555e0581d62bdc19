import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import { join } from 'node:path'
import { Refusal } from '../refusal.js'
import { isRoot, runnableBinaries } from './embedded-binaries.js'

/** PostgreSQL's files on disk, and the programs that work on them. */
export interface Cluster {
  binaries: string
  data: string
  logFile: string
  password: string
  /** Set under root, because PostgreSQL refuses to run as root. */
  account?: { uid: number; gid: number }
}

export const SUPERUSER = 'postgres'
const NOBODY = { uid: 65534, gid: 65534 }

export async function ensureCluster(dataFolder: string, isDurable: boolean): Promise<Cluster> {
  await fs.mkdir(dataFolder, { recursive: true, mode: 0o700 })
  const binaries = await runnableBinaries(dataFolder)
  const home = join(dataFolder, 'postgres')
  if (!existsSync(home)) await createCluster(home, binaries, isDurable)
  return clusterAt(home, binaries)
}

/** It is made aside and renamed, so a first start that was killed leaves no half of one. */
async function createCluster(home: string, binaries: string, isDurable: boolean): Promise<void> {
  const draft = await fs.mkdtemp(`${home}-draft-`)
  try {
    const password = randomBytes(24).toString('base64url')
    await fs.writeFile(join(draft, 'password'), password, { mode: 0o600, flush: isDurable })
    await fs.mkdir(join(draft, 'data'), { mode: 0o700 })
    await handOver([draft, join(draft, 'password'), join(draft, 'data')])
    await runProgram(await clusterAt(draft, binaries), 'initdb', [
      ...[`--username=${SUPERUSER}`, '--pwfile=../password', '--auth=scram-sha-256'],
      // The bundled ICU sorts and folds case alike on every machine.
      ...['--encoding=UTF8', '--locale=C', '--locale-provider=icu', '--icu-locale=und'],
      ...(existsSync('/usr/lib/locale/C.utf8') ? ['--lc-ctype=C.UTF-8'] : []),
      ...(isDurable ? ['--data-checksums'] : ['--no-sync']),
    ])
    await fs.rename(draft, home)
  } catch (error) {
    await fs.rm(draft, { recursive: true, force: true })
    if (!existsSync(home)) throw error
  }
}

async function handOver(paths: string[]): Promise<void> {
  if (isRoot) await Promise.all(paths.map((path) => fs.chown(path, NOBODY.uid, NOBODY.gid)))
}

async function clusterAt(home: string, binaries: string): Promise<Cluster> {
  const data = join(home, 'data')
  const { uid, gid } = await fs.stat(data)
  return {
    binaries,
    data,
    logFile: join(home, '..', 'postgres.log'),
    password: (await fs.readFile(join(home, 'password'), 'utf8')).trim(),
    account: isRoot ? { uid, gid } : undefined,
  }
}

export async function runProgram(cluster: Cluster, name: string, args: string[]): Promise<void> {
  const child = spawnProgram(cluster, name, args, { stdio: ['ignore', 'ignore', 'pipe'] })
  let complaint = ''
  child.stderr?.on('data', (chunk: Buffer) => (complaint += chunk.toString()))
  child.on('error', (error) => (complaint += error.message))
  const [code] = await once(child, 'close').catch(() => [1])
  if (code === 0) return
  const reason = complaint.trim().split('\n')[0] ?? ''
  throw new Refusal(`The embedded PostgreSQL's ${name} failed (${reason}).`)
}

/** Each gets a process group of its own, so that Ctrl-C reaches Duebook alone. */
export function spawnProgram(
  { binaries, data, account }: Cluster,
  name: string,
  args: string[],
  { env, stdio }: Pick<SpawnOptions, 'env' | 'stdio'>,
): ChildProcess {
  // The account may be unable to walk down to the folder, but it can be started inside it.
  const PGDATA = account && process.platform === 'linux' ? '/proc/self/cwd' : data
  return spawn(join(binaries, name), args, {
    ...account,
    cwd: data,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, PGDATA, ...env },
    stdio,
    detached: true,
    windowsHide: true,
  })
}
