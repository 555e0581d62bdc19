import { spawn, type ChildProcess } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { closeSync, existsSync, openSync } from 'node:fs'
import fs from 'node:fs/promises'
import { join } from 'node:path'
import { log } from '../../base/log.js'
import { Refusal } from '../../base/refusal.js'
import { accountOf, handOver, NEW_ACCOUNT, type Account } from './account.js'
import { nothingInstalled, programFolders, type Search } from './programs.js'

/** PostgreSQL's files on disk, and the programs that work on them. */
export interface Cluster {
  home: string
  data: string
  logFile: string
  password: string
  account: Account
  /** Looked for only when one must run: joining a server takes none. */
  binaries(): Promise<string>
}

export interface ClusterOptions {
  isDurable?: boolean
  programsFolder?: string
}

export const SUPERUSER = 'postgres'

export async function ensureCluster(dataFolder: string, options: ClusterOptions): Promise<Cluster> {
  await fs.mkdir(dataFolder, { recursive: true, mode: 0o700 })
  const home = join(dataFolder, 'postgres')
  const search = { dataFolder, programsFolder: options.programsFolder, account: NEW_ACCOUNT }
  const made = existsSync(home) ? undefined : await createWithAny(home, search, options)
  const cluster = await clusterAt(home, async () => {
    const major = parseInt(await fs.readFile(join(cluster.data, 'PG_VERSION'), 'utf8'))
    const own = { ...search, account: cluster.account, major }
    const { value } = made ? { value: made } : await programFolders(own).next()
    if (!value) throw nothingInstalled(own)
    return value as string
  })
  return cluster
}

/** An installation may lack ICU or pg_trgm. Gives the programs that made it, unless another process did. */
async function createWithAny(
  home: string,
  search: Search,
  { isDurable = true }: ClusterOptions,
): Promise<string | undefined> {
  let failure: unknown
  for await (const binaries of programFolders(search)) {
    try {
      await createCluster(home, binaries, isDurable)
      return binaries
    } catch (error) {
      if (existsSync(home)) return undefined
      log.warn({ err: error }, `The PostgreSQL in ${binaries} cannot make a database`)
      failure ??= error
    }
  }
  throw failure ?? nothingInstalled(search)
}

/** It is made aside and renamed, so a first start that was killed leaves no half of one. */
async function createCluster(home: string, binaries: string, isDurable: boolean): Promise<void> {
  const draft = await fs.mkdtemp(`${home}-draft-`)
  try {
    const password = randomBytes(24).toString('base64url')
    await fs.writeFile(join(draft, 'password'), password, { mode: 0o600, flush: isDurable })
    await fs.mkdir(join(draft, 'data'), { mode: 0o700 })
    await handOver(NEW_ACCOUNT, [draft, join(draft, 'password'), join(draft, 'data')])
    const cluster = await clusterAt(draft, async () => binaries)
    await runProgram(cluster, 'initdb', [
      ...[`--username=${SUPERUSER}`, '--pwfile=$PGDATA/../password', '--auth=scram-sha-256'],
      // ICU sorts and folds case alike on every machine.
      ...['--encoding=UTF8', '--locale=C', '--locale-provider=icu', '--icu-locale=und'],
      ...(existsSync('/usr/lib/locale/C.utf8') ? ['--lc-ctype=C.UTF-8'] : []),
      ...(isDurable ? ['--data-checksums'] : ['--no-sync']),
    ])
    const alone = ['--single', '-c', 'exit_on_error=on', '-c', 'log_min_messages=error', 'postgres']
    await runProgram(cluster, 'postgres', alone, "LOAD 'pg_trgm'\n")
    await fs.rename(draft, home)
  } finally {
    await fs.rm(draft, { recursive: true, force: true })
  }
}

async function clusterAt(home: string, binaries: Cluster['binaries']): Promise<Cluster> {
  const data = join(home, 'data')
  return {
    home,
    data,
    logFile: join(home, '..', 'postgres.log'),
    password: (await fs.readFile(join(home, 'password'), 'utf8')).trim(),
    account: await accountOf(data),
    binaries,
  }
}

export async function runProgram(
  cluster: Cluster,
  name: string,
  args: string[],
  input = '',
): Promise<void> {
  const path = join(await cluster.binaries(), name)
  const child = spawnProgram(cluster, path, args, { stdio: ['pipe', 'ignore', 'pipe'] })
  let complaint = ''
  child.stdin?.on('error', () => undefined).end(input)
  child.stderr?.on('data', (chunk: Buffer) => (complaint += chunk.toString()))
  child.on('error', (error) => (complaint += error.message))
  const [code] = await once(child, 'close').catch(() => [1])
  if (code === 0) return
  const reason = complaint.trim().split('\n')[0] ?? ''
  throw new Refusal(`The embedded PostgreSQL's ${path} failed (${reason}).`)
}

/** Each gets a process group of its own, so that Ctrl-C reaches Duebook alone. `args` may name `$PGDATA`. */
export function spawnProgram(
  { data, account }: Cluster,
  path: string,
  args: string[],
  { env, stdio }: { env?: NodeJS.ProcessEnv; stdio: ('ignore' | 'pipe' | number)[] },
): ChildProcess {
  // The account may be unable to walk down to the folder, but it can use an open handle on it.
  // Nor can it start inside: PostgreSQL 15 leaves its working folder and walks back.
  const handle = account && process.platform === 'linux' ? openSync(data, 'r') : undefined
  const PGDATA = handle === undefined ? data : `/proc/self/fd/${stdio.length}`
  const { PATH, SystemRoot } = process.env
  try {
    return spawn(
      path,
      args.map((arg) => arg.replace('$PGDATA', () => PGDATA)),
      {
        ...account,
        cwd: handle === undefined ? data : '/',
        // With no locale named, macOS starts a thread to find one, and PostgreSQL then refuses to start.
        env: { PATH, SystemRoot, PGDATA, LC_ALL: 'C', ...env },
        stdio: [...stdio, handle ?? 'ignore'],
        detached: true,
        windowsHide: true,
      },
    )
  } finally {
    if (handle !== undefined) closeSync(handle)
  }
}
