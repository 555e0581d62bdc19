import { createHash } from 'node:crypto'

/** A random token cannot be guessed, so a quick hash is enough. */
export function tokenHash(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}
