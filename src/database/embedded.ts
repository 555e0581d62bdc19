import { setTimeout as pause } from 'node:timers/promises'
import pg from 'pg'
import { log } from '../log.js'
import { Refusal } from '../refusal.js'
import { ensureCluster, SUPERUSER, type Cluster } from './embedded-cluster.js'
import {
  findPostmaster,
  launchPostmaster,
  LOOPBACK,
  stopPostmaster,
  type Launch,
} from './embedded-postmaster.js'

export interface EmbeddedServer {
  url: string
  /** The last process to leave stops the server. */
  leave(): Promise<void>
}

interface Wanted {
  isDurable: boolean
  /** A restarted server must be where the open pools expect it. */
  port?: number
}

// Every process holds this lock shared. Whoever can take it alone is the last.
const IN_USE = 0x64756501
const POLL_MS = 15
const RELAUNCH_MS = 300
const MAX_LAUNCHES = 10
const START_TIMEOUT_MS = 300_000

/** Joins the server that runs on the folder, or starts it, and restarts it should it die. */
export async function joinEmbeddedServer(
  dataFolder: string,
  { isDurable = true } = {},
): Promise<EmbeddedServer> {
  const cluster = await ensureCluster(dataFolder, isDurable).catch((error: unknown) => {
    throw inWords(error, dataFolder)
  })
  let lease = await takeLease(cluster, { isDurable })
  let renewal: Promise<void> | undefined
  let leaving: Promise<void> | undefined
  let isLeaving = false
  const { port } = lease

  async function renew(): Promise<void> {
    while (!isLeaving) {
      try {
        lease = await takeLease(cluster, { isDurable, port })
        log.warn(`The embedded PostgreSQL was lost, and is back: see ${cluster.logFile}`)
        return watch()
      } catch (error) {
        log.error({ err: error }, 'The embedded PostgreSQL has stopped, and does not start again')
        await pause(RELAUNCH_MS)
      }
    }
  }

  function watch(): void {
    lease.once('end', () => (renewal = renew()))
  }

  async function leave(): Promise<void> {
    isLeaving = true
    await renewal
    if (await isLastToLeave(lease)) await stopPostmaster(cluster)
    await lease.end()
  }

  watch()
  return { url: urlOf(cluster, port), leave: () => (leaving ??= leave()) }
}

function inWords(error: unknown, dataFolder: string): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error
  return new Refusal(`The data folder ${dataFolder} cannot be used (${error.message}).`, {
    cause: error,
  })
}

async function takeLease(cluster: Cluster, wanted: Wanted): Promise<pg.Client> {
  let launch: Launch | undefined
  let launches = 0
  let reason = 'it took too long'
  for (const deadline = Date.now() + START_TIMEOUT_MS; Date.now() < deadline;) {
    const found = await findPostmaster(cluster)
    if (found?.isRunning) {
      const lease = found.isReady ? await leaseFrom(urlOf(cluster, found.port)) : undefined
      if (lease) return lease
    } else if (!launch) {
      launch = await launchPostmaster(cluster, { ...wanted, deadPid: found?.pid })
    } else if (launch.failure !== undefined) {
      // The children of a killed server need a moment to notice, and block a new one until then.
      reason = launch.failure
      if (++launches === MAX_LAUNCHES) break
      launch = await pause(RELAUNCH_MS, undefined)
    }
    await pause(POLL_MS)
  }
  throw new Refusal(`The embedded PostgreSQL did not start (${reason}): see ${cluster.logFile}.`)
}

function urlOf({ password }: Cluster, port: number): string {
  const credentials = `${SUPERUSER}:${encodeURIComponent(password)}`
  return `postgresql://${credentials}@${LOOPBACK}:${port}/postgres?sslmode=disable`
}

/** Gives nothing while the server is on its way up or down. */
async function leaseFrom(url: string): Promise<pg.Client | undefined> {
  const client = new pg.Client({ connectionString: url, application_name: 'duebook lease' })
  client.on('error', () => undefined)
  try {
    await client.connect()
    await client.query('SELECT pg_advisory_lock_shared($1)', [IN_USE])
    return client
  } catch (error) {
    await client.end()
    if (!(error instanceof pg.DatabaseError) || error.code?.startsWith('57')) return undefined
    throw new Refusal(`The embedded PostgreSQL refused the connection (${error.message}).`)
  }
}

async function isLastToLeave(lease: pg.Client): Promise<boolean> {
  try {
    await lease.query('SELECT pg_advisory_unlock_shared($1)', [IN_USE])
    const { rowCount } = await lease.query('SELECT WHERE pg_try_advisory_lock($1)', [IN_USE])
    return rowCount === 1
  } catch {
    return false
  }
}
