import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, vi } from 'vitest'
import { connect, type Database } from '../../src/database/connection.js'
import { ensureCluster, SUPERUSER, type Cluster } from '../../src/database/embedded-cluster.js'
import {
  findPostmaster,
  freePort,
  launchPostmaster,
  LOOPBACK,
  stopPostmaster,
  type Launch,
} from '../../src/database/embedded-postmaster.js'
import { useFolder } from '../support/folder.js'

export const until = (isSo: () => Promise<unknown>) =>
  vi.waitUntil(isSo, { timeout: 120_000, interval: 25 })

/** A PostgreSQL with fsync on, which only this file uses, and so may kill. */
export function useOwnServer() {
  const folder = useFolder()
  const opened: Database[] = []
  let cluster: Cluster
  let port: number

  function open(name: string) {
    const db = connect(`postgresql://${SUPERUSER}:${cluster.password}@${LOOPBACK}:${port}/${name}`)
    opened.push(db)
    return db
  }

  async function start() {
    let launch: Launch | undefined
    await until(async () => {
      const found = await findPostmaster(cluster)
      if (found?.isRunning) return found.isReady
      if (launch && launch.failure === undefined) return false
      launch = await launchPostmaster(cluster, { port, deadPid: found?.pid, isDurable: true })
    })
  }

  async function kill() {
    const { pid } = (await findPostmaster(cluster))!
    process.kill(pid, 'SIGSTOP')
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? []
    for (const each of [...children.map(Number), pid]) process.kill(each, 'SIGKILL')
    await until(async () => !(await findPostmaster(cluster))?.isRunning)
  }

  beforeAll(async () => {
    cluster = await ensureCluster(folder, true)
    port = await freePort()
    await start()
    open('postgres')
  })
  afterAll(async () => {
    await Promise.all(opened.map((db) => db.close()))
    await stopPostmaster(cluster)
  })
  return {
    folder,
    start,
    kill,
    async createDatabase(name: string) {
      await opened[0]!.pool.query(`CREATE DATABASE ${name}`)
      return open(name)
    },
  }
}
