import type { Queryable, Transaction } from '../../src/database/queryable.js'
import { Refusal } from '../../src/base/refusal.js'
import { attempt, placeOf, rehearseSources, undone, type Step, type Wanted } from './rehearsal.js'
import { namesEngine, withoutComments, type Owner, type Source } from './sources.js'
import { readStored, type Stored } from './stored.js'

/**
 * The script that takes a migrated database to the files, with `schemaChange` at its place in it.
 * It is empty if they agree. The script has been tried, and the database is left as it was.
 */
export async function changesScript(
  db: Queryable,
  owner: Owner,
  sources: Source[],
  schemaChange = '',
): Promise<string> {
  const dependent = owner === 'application' && sources.find(namesEngine)
  if (dependent) {
    throw new Refusal(
      `${dependent.file}:${dependent.line}: Prisma's migrations must run without the schema duebook. Take the time, or whatever else is needed from it, as an argument.`,
    )
  }
  return db.transaction(async (tx) => {
    await tx.client.query('SET LOCAL jit = off; SET LOCAL check_function_bodies = on')
    const stored = await readStored(tx, owner)
    const wanted = await rehearseSources(tx, owner, sources, schemaChange)
    checkNoneIsMissed(stored, wanted)
    const script = statementsBetween(stored, wanted).filter(Boolean).join('\n\n')
    if (script !== '') await checkScript(tx, owner, script, wanted)
    return script
  })
}

function statementsBetween(stored: Stored[], { steps, objects }: Wanted): string[] {
  const dropped = toDrop(stored, objects)
  const kept = stored.filter((old) => !dropped.includes(old))
  const replaced = kept.filter((old) => find(objects, old.key)?.definition !== old.definition)
  const copy = ({ text, source, key }: Step): string => {
    if (!source) return text
    if (find(replaced, key)) text = text.replace(/^CREATE/i, 'CREATE OR REPLACE')
    else if (find(kept, key)) return ''
    return `-- From ${source.file}\n${text}`
  }
  return [
    dropped.map(({ key }) => `DROP ${key};`).join('\n'),
    ...steps.map(copy),
    staleIndexes(kept, replaced)
      .map((index) => `REINDEX INDEX ${index};`)
      .join('\n'),
  ]
}

/** What is gone or cannot be replaced in place, each after whatever stands on it. */
function toDrop(stored: Stored[], wanted: Stored[]): Stored[] {
  const dropped = new Set<Stored>()
  const drop = (old: Stored): void => {
    stored.filter(({ uses }) => uses.includes(old.key)).forEach(drop)
    dropped.add(old)
  }
  stored.filter((old) => !canStay(old, find(wanted, old.key))).forEach(drop)
  return [...dropped]
}

function canStay(old: Stored, wanted?: Stored): boolean {
  if (!wanted || old.anchors.some((anchor) => !wanted.anchors.includes(anchor))) return false
  return old.kind === 'function'
    ? old.signature === wanted.signature
    : old.definition === wanted.definition
}

/** PostgreSQL would go on using an index that holds a function's former results. */
function staleIndexes(kept: Stored[], replaced: Stored[]): string[] {
  const affected = new Set(replaced)
  for (const callee of affected) {
    for (const caller of kept) if (calls(caller, callee)) affected.add(caller)
  }
  return [...new Set([...affected].flatMap(({ indexes }) => indexes))]
}

/** PostgreSQL does not know what a PL/pgSQL body calls until it runs. */
function checkNoneIsMissed(stored: Stored[], { steps, objects }: Wanted): void {
  const functions = objects.filter(({ kind }) => kind === 'function')
  for (const old of stored) {
    if (old.kind !== 'function' || functions.some(({ name }) => name === old.name)) continue
    const caller = functions.find((wanted) => calls(wanted, old))
    const step = caller && steps.find(({ key }) => key === caller.key)
    if (step) throw new Refusal(`${placeOf(step)}: It calls ${old.name}, which no file defines.`)
  }
}

function calls({ definition }: Stored, { key }: Stored): boolean {
  const name = key.slice('FUNCTION '.length, key.indexOf('('))
  const called = withoutComments(definition).match(/[\w."]+(?=\s*\()/g) ?? []
  return called.some((word) => word.replace(/^public\./, '') === name)
}

function checkScript(tx: Transaction, owner: Owner, script: string, wanted: Wanted): Promise<void> {
  return undone(tx, async () => {
    const error = await attempt(tx, script)
    if (error) {
      throw new Refusal(
        `The migration would fail: ${error}. If an index, a check or a default is in the way, drop it in a migration of your own first.`,
      )
    }
    const made = await readStored(tx, owner)
    const odd = [...made, ...wanted.objects].find(
      ({ key }) => find(made, key)?.definition !== find(wanted.objects, key)?.definition,
    )
    if (odd) throw new Refusal(`The migration would not leave ${odd.key} as its file has it.`)
  })
}

function find(objects: Stored[], key?: string): Stored | undefined {
  return objects.find((object) => object.key === key)
}
