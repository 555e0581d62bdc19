import { createTally } from '../../jobs/scheduler/tally.js'
import type { Context, JobContext } from '../../src/index.js'
import type { AdminInUse, Client } from '../support/admin.js'
import type { DatabaseInUse } from '../support/database.js'
import { untilSomeoneWaits } from '../support/waiting.js'

export function jobContext(context: Context): JobContext {
  return { ...context, ...createTally(), signal: new AbortController().signal }
}

export async function runJob({ runner }: AdminInUse, name: string) {
  return (await runner.start(name, { startedBy: 'A test' })).finished
}

/** In alphabetical order. `asOf` moves the clock, and leaves the staff session alive. */
export async function titlesWhere(staff: Client, model: string, filters: object, asOf = '') {
  const query = Object.entries(filters).map(([name, value]) => [`filters.${name}`, String(value)])
  const { records } = await staff.list(model, [...query, ['asOf', asOf]])
  return records.map(({ title }) => title).sort()
}

/** Commits `first` only once `second` waits for it. */
export async function whileUncommitted<Result>(
  t: DatabaseInUse,
  first: string,
  second: () => Promise<Result>,
) {
  const [result] = await t.db.transaction(async ({ client }) => {
    await client.query(first)
    const started = second()
    started.catch(() => undefined)
    await untilSomeoneWaits(t)
    return [started]
  })
  return result
}
