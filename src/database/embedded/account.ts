import fs from 'node:fs/promises'

/** Whom the programs run as. Set under root only, because PostgreSQL refuses to run as root. */
export type Account = { uid: number; gid: number } | undefined

export const isRoot: boolean = process.getuid?.() === 0
export const NEW_ACCOUNT: Account = isRoot ? { uid: 65534, gid: 65534 } : undefined

export async function accountOf(path: string): Promise<Account> {
  const { uid, gid } = await fs.stat(path)
  return isRoot ? { uid, gid } : undefined
}

export async function handOver(account: Account, paths: string[]): Promise<void> {
  if (account) await Promise.all(paths.map((path) => fs.chown(path, account.uid, account.gid)))
}
