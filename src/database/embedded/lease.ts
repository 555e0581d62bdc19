// A lease is a connection that says "this process uses the server". Taking one starts the server.
import { randomUUID } from 'node:crypto'
import fs from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { setTimeout as pause } from 'node:timers/promises'
import pg from 'pg'
import { Refusal } from '../../base/refusal.js'
import { SUPERUSER, type Cluster } from './cluster.js'
import { lockFolder } from './folder-lock.js'
import { findPostmaster, launchPostmaster, LOOPBACK, POLL_MS, type Launch } from './postmaster.js'

interface Wanted {
  isDurable?: boolean
  /** A restarted server must be where the open pools expect it. */
  port?: number
}

/** `later`: the server is on its way up or down. An error: it should answer, and does not. */
type Knock = pg.Client | 'later' | Error

export const RELAUNCH_MS = 300
// Every process holds this lock shared. Whoever can take it alone is the last.
const IN_USE = 0x64756501
const MAX_LAUNCHES = 10
const START_TIMEOUT_MS = 300_000
const CONNECT_TIMEOUT_MS = 5000
// The children of a killed server hold the folder until they notice.
const SILENCE_MS = 6000

export async function takeLease(cluster: Cluster, wanted: Wanted): Promise<pg.Client> {
  let launch: Launch | undefined
  let launches = 0
  let reason = 'it took too long'
  let heardAt = Date.now()
  for (const deadline = Date.now() + START_TIMEOUT_MS; Date.now() < deadline;) {
    if (launch?.failure !== undefined) {
      reason = launch.failure
      if (++launches === MAX_LAUNCHES) break
      launch = await pause(RELAUNCH_MS, undefined)
    }
    // Asked first, because release 0.1 starts its server without the folder's lock.
    const answer = await knock(cluster)
    if (answer instanceof pg.Client) return answer
    const lock = launch ? undefined : await lockFolder(cluster)
    if (lock) launch = await launchPostmaster(cluster, lock, wanted).finally(() => lock.close())
    if (answer === 'later' || lock) heardAt = Date.now()
    else if (Date.now() - heardAt > SILENCE_MS) throw outOfReach(cluster, answer)
    await pause(POLL_MS)
  }
  throw new Refusal(`The embedded PostgreSQL did not start (${reason}): see ${cluster.logFile}.`)
}

function outOfReach({ home }: Cluster, cause: Error): Refusal {
  return new Refusal(
    `The data folder ${dirname(home)} is in use by a server that cannot be reached from here (${cause.message}). If that runs in another container, run this command there, or stop it first.`,
    { cause },
  )
}

export function urlOf({ password }: Cluster, port: number): string {
  const credentials = `${SUPERUSER}:${encodeURIComponent(password)}`
  return `postgresql://${credentials}@${LOOPBACK}:${port}/postgres?sslmode=disable`
}

async function knock(cluster: Cluster): Promise<Knock> {
  const found = await findPostmaster(cluster)
  if (!found?.isReady) return 'later'
  const client = new pg.Client({
    connectionString: urlOf(cluster, found.port),
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    application_name: 'duebook lease',
  })
  client.on('error', () => undefined)
  try {
    await client.connect()
    await checkWorksHere(client, cluster)
    await client.query('SELECT pg_advisory_lock_shared($1)', [IN_USE])
    return client
  } catch (error) {
    await client.end()
    return error instanceof pg.DatabaseError && error.code?.startsWith('57')
      ? 'later'
      : (error as Error)
  }
}

/** The copy of a folder in use has the original's port and password, and must not join its server. */
async function checkWorksHere(client: pg.Client, { data }: Cluster): Promise<void> {
  const mark = `mark-${randomUUID()}`
  await fs.writeFile(join(data, mark), '')
  const { rowCount } = await client
    .query('SELECT WHERE (pg_stat_file($1, TRUE)).size = 0', [mark])
    .finally(() => fs.rm(join(data, mark), { force: true }))
  if (rowCount === 0) throw new Error('its port belongs to the server of another folder')
}

export async function isLastToLeave(lease: pg.Client): Promise<boolean> {
  try {
    await lease.query('SELECT pg_advisory_unlock_shared($1)', [IN_USE])
    const { rowCount } = await lease.query('SELECT WHERE pg_try_advisory_lock($1)', [IN_USE])
    return rowCount === 1
  } catch {
    return false
  }
}
