import { readFileSync } from 'node:fs'
import { afterAll, beforeAll, vi } from 'vitest'
import { connect, type Database } from '../../src/database/connection.js'
import { ensureCluster, SUPERUSER, type Cluster } from '../../src/database/embedded/cluster.js'
import { lockFolder } from '../../src/database/embedded/folder-lock.js'
import { takeLease } from '../../src/database/embedded/lease.js'
import {
  findPostmaster,
  freePort,
  LOOPBACK,
  stopPostmaster,
} from '../../src/database/embedded/postmaster.js'
import { useFolder } from '../support/folder.js'

export const until = <Value>(isSo: () => Promise<Value>) =>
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
    await (await takeLease(cluster, { port })).end()
  }

  async function kill() {
    const { pid } = (await findPostmaster(cluster))!
    process.kill(pid, 'SIGSTOP')
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? []
    for (const each of [...children.map(Number), pid]) process.kill(each, 'SIGKILL')
    await (await until(() => lockFolder(cluster))).close()
  }

  beforeAll(async () => {
    cluster = await ensureCluster(folder, { programsFolder: process.env.DUEBOOK_POSTGRES })
    port = await freePort()
    await start()
    open('postgres')
  })
  afterAll(async () => {
    await Promise.all(opened.map((db) => db.close()))
    const lease = await takeLease(cluster, { port })
    await stopPostmaster(cluster, lease)
    await lease.end()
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
