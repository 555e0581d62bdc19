import pg from 'pg'
import { may } from '../../base/roles.js'
import { sql } from '../../database/sql.js'
import type { Model } from '../../schema/catalog/model.js'
import { visible } from '../../schema/catalog/visible.js'
import type { Context } from '../../schema/declarations/context.js'
import { selectRecords, type Named } from '../read.js'
import { lookUpSearch } from './search.js'

export interface Findings {
  model: string
  /** The closest first. */
  records: (Named & { closeness: number })[]
  hasMore: boolean
  /** The table was given up on. Its own list has no such limit. */
  isTooSlow?: boolean
}

interface Search {
  text: string
  /** Ends the statements that are under way. */
  signal: AbortSignal
  onFindings: (findings: Findings) => void
}

const LANES = 3
const PATIENCE_MS = 2000
const CANDIDATES = 40
const SHOWN = 5
const CANCELLED = '57014'

/** Asks each model that the staff member may see once, small tables first, and counts nothing. */
export async function searchAll(context: Context, search: Search): Promise<void> {
  const queue = await smallestFirst(context)
  const lane = async (): Promise<void> => {
    for (let model = queue.shift(); model && !search.signal.aborted; model = queue.shift()) {
      const findings = await searchModel(context, model, search)
      if (findings.records.length > 0 || findings.isTooSlow) search.onFindings(findings)
    }
  }
  await Promise.all(Array.from({ length: LANES }, lane))
}

async function smallestFirst({ db, catalog, staff }: Context): Promise<Model[]> {
  const models = [...catalog.models.values()].filter(({ name }) => may(staff, name, 'viewer'))
  const places = await db.query<{ index: number }>(sql`
    SELECT place::int - 1 AS index
    FROM unnest(${models.map(({ table }) => table.text)}::text[]) WITH ORDINALITY AS given (name, place)
    LEFT JOIN pg_class ON oid = to_regclass(name)
    ORDER BY relkind <> 'r', relpages, place`)
  return places.flatMap(({ index }) => models[index] ?? [])
}

async function searchModel(
  context: Context,
  model: Model,
  { text, signal }: Search,
): Promise<Findings> {
  const found = await withPatience(context, signal, async (inside) => {
    const isFound = await lookUpSearch(inside, model, text)
    return selectRecords(inside, model, {
      where: (row) => sql`${visible(context)(row)} AND ${isFound(row)}`,
      fields: [],
      rest: () => sql`LIMIT ${CANDIDATES}`,
    })
  })
  if (!found) return { model: model.name, records: [], hasMore: true, isTooSlow: true }
  const records = found
    .map(({ id, title }) => ({ id, title, closeness: closeness(title, text) }))
    .sort((one, other) => other.closeness - one.closeness || one.title.localeCompare(other.title))
  return { model: model.name, records: records.slice(0, SHOWN), hasMore: records.length > SHOWN }
}

async function withPatience<Result>(
  context: Context,
  signal: AbortSignal,
  work: (context: Context) => Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await context.db.transaction(async (db) => {
      const [backend] = await db.query<{ pid: number }>(sql`
        SELECT pg_backend_pid() AS pid, set_config('statement_timeout', ${String(PATIENCE_MS)}, TRUE)`)
      let cancelling: Promise<unknown> | undefined
      const cancel = (): void => {
        cancelling = context.db
          .query(sql`SELECT pg_cancel_backend(${backend?.pid})`)
          .catch(() => undefined)
      }
      signal.addEventListener('abort', cancel)
      try {
        return signal.aborted ? undefined : await work({ ...context, db })
      } finally {
        // The connection is kept until then, or the cancellation could hit its next user.
        signal.removeEventListener('abort', cancel)
        await cancelling
      }
    })
  } catch (error) {
    if (error instanceof pg.DatabaseError && error.code === CANCELLED) return undefined
    throw error
  }
}

function closeness(title: string, text: string): number {
  const [whole, part] = [title.toLowerCase(), text.replaceAll('"', '').toLowerCase()]
  return [whole === part, whole.startsWith(part), whole.includes(part)].filter(Boolean).length
}
