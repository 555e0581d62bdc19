import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs/promises'
import { join } from 'node:path'
import { Refusal } from '../../base/refusal.js'
import { handOver } from './account.js'
import type { Cluster } from './cluster.js'

const { O_CREAT, O_RDWR, O_NONBLOCK = 0 } = fs.constants
// O_EXLOCK, which Node passes on and does not name. Linux has none.
const LOCK_ON_OPENING = process.platform === 'win32' ? 0x10000000 : 0x20 | O_NONBLOCK

/**
 * Gives nothing while the folder is in use. The kernel keeps the lock until the last process that
 * inherited the handle has ended, and shows it in every container, where a process id means nothing.
 */
export async function lockFolder({ home, account }: Cluster): Promise<fs.FileHandle | undefined> {
  const path = join(home, 'in-use')
  const isLinux = process.platform === 'linux'
  const handle = await fs
    .open(path, O_CREAT | O_RDWR | (isLinux ? 0 : LOCK_ON_OPENING), 0o600)
    .catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EAGAIN' && error.code !== 'EBUSY') throw error
    })
  if (!handle) return undefined
  let isHeld = false
  try {
    await handOver(account, [path])
    isHeld = !isLinux || (await flock(handle, path))
    return isHeld ? handle : undefined
  } finally {
    if (!isHeld) await handle.close()
  }
}

/** The lock belongs to the open file, so it outlasts the program that takes it. */
async function flock({ fd }: fs.FileHandle, path: string): Promise<boolean> {
  const child = spawn('flock', ['-n', '3'], {
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    stdio: ['ignore', 'ignore', 'pipe', fd],
  })
  let complaint = ''
  child.stderr?.on('data', (chunk: Buffer) => (complaint += chunk.toString()))
  const [code] = await once(child, 'close').catch(() => {
    throw new Refusal('The embedded PostgreSQL needs the program "flock": install util-linux.')
  })
  if (code === 0 || complaint === '') return code === 0
  throw new Refusal(
    `${path} cannot be locked (${complaint.trim()}): put DUEBOOK_DATA on a local disk.`,
  )
}
