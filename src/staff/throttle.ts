import { createHash } from 'node:crypto'
import { Refusal } from '../base/refusal.js'
import { counted } from '../base/words.js'
import { sql } from '../database/sql.js'
import type { Context } from '../schema/declarations/context.js'

export interface Attempt {
  /** What is being guessed, such as `staff password`. Each purpose has its own counts. */
  purpose: string
  account: string
  /** Without one, all attempts on the account share the smallest allowance. */
  address?: string
}

export class TooManyAttempts extends Refusal {
  readonly seconds: number

  constructor(seconds: number) {
    super(`Too many attempts. Try again in ${counted(Math.ceil(seconds / 60), 'minute')}.`)
    this.seconds = seconds
  }
}

const WINDOW = sql`interval '15 minutes'`
const MEMORY = sql`interval '90 days'`
const ALLOWED = { pair: 10, address: 100, account: 50 }

const turns = new Map<string, Promise<unknown>>()

/**
 * Runs `check` unless too many have failed; a falsy result is a failure. An address from which the
 * account has succeeded before answers only for its own failures, so strangers cannot shut it out.
 */
export function throttled<Result>(
  context: Context,
  { purpose, account, address = '' }: Attempt,
  check: () => Promise<Result>,
): Promise<Result> {
  const pair = `${digest(account)}:${digest(purpose, address)}`
  return inTurn(pair, async () => {
    const shared = new Map<string, number>()
    if (address && !(await isKnown(context, pair))) {
      shared.set(digest(purpose, address), ALLOWED.address)
      shared.set(`${digest(account)}:${digest(purpose)}`, ALLOWED.account)
    }
    await forgetLapsed(context)
    // Counted before the check, so that attempts in several processes cannot overrun the allowance.
    await count(context, pair, ALLOWED.pair)
    for (const [key, allowed] of shared) await count(context, key, allowed)
    const result = await check()
    if (result) await acquit(context, pair, [...shared.keys()])
    return result
  })
}

function digest(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32)
}

/** Without turns, a burst of right passwords would use up the allowance before any was checked. */
function inTurn<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
  const turn = (turns.get(key) ?? Promise.resolve()).then(work, work)
  turns.set(key, turn)
  return turn.finally(() => turns.get(key) === turn && turns.delete(key))
}

async function isKnown({ db, now }: Context, pair: string): Promise<boolean> {
  const rows = await db.query(
    sql`SELECT FROM duebook.known_addresses WHERE key = ${pair} AND forgotten_at > ${now}`,
  )
  return rows.length > 0
}

async function forgetLapsed({ db, now }: Context): Promise<void> {
  await db.execute(sql`
    WITH addresses AS (
      DELETE FROM duebook.known_addresses WHERE key IN (
        SELECT key FROM duebook.known_addresses WHERE forgotten_at <= ${now} FOR UPDATE SKIP LOCKED))
    DELETE FROM duebook.attempts WHERE key IN (
      SELECT key FROM duebook.attempts WHERE resets_at <= ${now} FOR UPDATE SKIP LOCKED)`)
}

async function count({ db, now }: Context, key: string, allowed: number): Promise<void> {
  const [row] = await db.query<{ count: number; seconds: number }>(sql`
    INSERT INTO duebook.attempts VALUES (${key}, 1, ${now} + ${WINDOW})
    ON CONFLICT (key) DO UPDATE SET count = attempts.count + 1
    RETURNING count, ceil(extract(epoch FROM resets_at - ${now}))::float8 AS seconds`)
  if (row && row.count > allowed) throw new TooManyAttempts(Math.max(row.seconds, 1))
}

async function acquit({ db, now }: Context, pair: string, shared: string[]): Promise<void> {
  await db.execute(sql`DELETE FROM duebook.attempts WHERE key = ${pair}`)
  for (const key of shared) {
    await db.execute(sql`UPDATE duebook.attempts SET count = count - 1 WHERE key = ${key}`)
  }
  await db.execute(sql`
    INSERT INTO duebook.known_addresses VALUES (${pair}, ${now} + ${MEMORY})
    ON CONFLICT (key) DO UPDATE SET forgotten_at = excluded.forgotten_at`)
}

export async function forgetAttempts({ db }: Context, account: string): Promise<void> {
  await db.execute(sql`DELETE FROM duebook.attempts WHERE starts_with(key, ${digest(account)})`)
}
