import pg from 'pg'
import type { Transaction } from '../../src/database/queryable.js'
import { Refusal } from '../../src/base/refusal.js'
import type { Owner, Source } from './sources.js'
import { readStored, storedKeys, type Stored } from './stored.js'

/** A statement of a file, with the key of what it makes, or the change of the Prisma schema. */
export type Step = { text: string; source?: Source; key?: string }

export interface Wanted {
  /** In an order that works. */
  steps: Step[]
  objects: Stored[]
}

// Prisma wraps some steps in these, which would end the transaction.
const TRANSACTION_CONTROL = /^(BEGIN|COMMIT);$/gm

/** Makes everything from the files alone, to learn how PostgreSQL stores it. Changes nothing. */
export function rehearseSources(
  tx: Transaction,
  owner: Owner,
  sources: Source[],
  schemaChange: string,
): Promise<Wanted> {
  return undone(tx, async () => {
    await clearAway(tx, await readStored(tx, owner))
    const steps: Step[] = []
    const note = async (step: Step): Promise<void> => {
      const key = (await storedKeys(tx, owner)).find((key) => !steps.some((s) => s.key === key))
      if (step.source && !key) throw new Refusal(`${placeOf(step)}: ${MISPLACED[owner]}`)
      steps.push({ ...step, key })
    }
    const all = sources.map((source): Step => ({ text: source.text, source }))
    const functions = all.filter(({ source }) => source?.kind === 'function')
    // A column's default may need a function, while a trigger or a view could hinder the change.
    const early = await runInAnyOrder(tx, [{ text: schemaChange }, ...functions], note)
    const others = all.filter((step) => !functions.includes(step))
    const failed = await runInAnyOrder(tx, [...early.keys(), ...others], note)
    const faults = [...failed].map(([step, error]) => `${placeOf(step)}: ${error}`)
    if (faults.length > 0) throw new Refusal(faults.join('\n'))
    return { steps, objects: await readStored(tx, owner) }
  })
}

const MISPLACED: Record<Owner, string> = {
  engine: 'What the engine makes must be in the schema duebook.',
  application: 'What is in the schema duebook belongs in src/database/sql.',
}

export function placeOf({ source }: Step): string {
  return source ? `${source.file}:${source.line}` : 'prisma/schema'
}

/** A function that an index or a default needs cannot be dropped, so it moves out of sight. */
async function clearAway(tx: Transaction, objects: Stored[]): Promise<void> {
  const drops = objects.map(({ key }): Step => ({ text: `DROP ${key}`, key }))
  const needed = await runInAnyOrder(tx, drops)
  await tx.client.query('CREATE SCHEMA set_aside')
  for (const { key } of needed.keys()) await tx.client.query(`ALTER ${key} SET SCHEMA set_aside`)
}

/** Tries what failed again for as long as anything succeeds. Gives the errors of the rest. */
async function runInAnyOrder(
  tx: Transaction,
  steps: Step[],
  afterEach?: (step: Step) => Promise<void>,
): Promise<Map<Step, string>> {
  const failed = new Map<Step, string>()
  for (const step of steps) {
    const error = await attempt(tx, step.text)
    if (error) failed.set(step, error)
    else await afterEach?.(step)
  }
  return failed.size === steps.length ? failed : runInAnyOrder(tx, [...failed.keys()], afterEach)
}

/** Gives PostgreSQL's objection, if it has one. */
export async function attempt(tx: Transaction, script: string): Promise<string | undefined> {
  try {
    await tx.transaction(() => tx.client.query(script.replace(TRANSACTION_CONTROL, '')))
    return undefined
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error
    return error.detail ? `${error.message} (${error.detail})` : error.message
  }
}

export async function undone<Result>(
  tx: Transaction,
  work: () => Promise<Result>,
): Promise<Result> {
  await tx.client.query('SAVEPOINT rehearsal')
  try {
    return await work()
  } finally {
    await tx.client.query('ROLLBACK TO rehearsal')
  }
}
