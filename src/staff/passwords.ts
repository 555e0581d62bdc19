import { randomBytes } from 'node:crypto'
import { Refusal } from '../base/refusal.js'

const SHORTEST = 8
const LONGEST = 1000
// The library's default algorithm is Argon2id.
const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 }

export function randomPassword(): string {
  return randomBytes(15).toString('base64url')
}

export async function hashPassword(password: string): Promise<string> {
  const fault = passwordFault(password)
  if (fault) throw new Refusal(fault, { fields: { password: fault } })
  const { hash } = await import('@node-rs/argon2')
  return hash(password.normalize('NFKC'), COST)
}

export function passwordFault(password: string): string | undefined {
  if (password.length > LONGEST) return `A password has at most ${LONGEST} characters.`
  if ([...password].length < SHORTEST) return `A password needs at least ${SHORTEST} characters.`
  return undefined
}

/** Takes as long without a hash as with one, so the time does not tell which accounts exist. */
export async function passwordMatches(password: string, stored?: string): Promise<boolean> {
  const { hash, verify } = await import('@node-rs/argon2')
  const typed = password.normalize('NFKC')
  if (stored?.startsWith('$argon2')) return verify(stored, typed)
  await hash(typed, COST)
  return false
}
