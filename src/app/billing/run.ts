import { counted, sql, type JobContext, type Sql } from '../../index.js'
import { nextInvoiceDay } from './calendar.js'
import { issueInvoices } from './issue.js'

const BATCH_SIZE = 2000
// Bad data, a violated constraint, a deadlock or a trigger's refusal. Anything else ends the run.
const FAULT_OF_A_ROW = /^(22|23|40|P0)...$/
const ZONE = sql`coalesce(m."timeZone", '')`

interface Due {
  id: number
  day: string
}

/** Issues an invoice for every period that has begun, in one transaction a batch. */
export async function issueDueInvoices(context: JobContext): Promise<string> {
  const zones = await zonesInUse(context)
  const total = await countDue(context, zones)
  let done = 0
  let issued = 0
  for (const zone of zones) {
    let batch = await nextBatch(context, zone)
    while (batch.length > 0 && !context.signal.aborted) {
      const ids = batch.map(({ id }) => id)
      issued += await billOrSplit(context, ids)
      done += batch.length
      context.progress(done, Math.max(done, total))
      batch = await nextBatch(context, zone, batch.at(-1))
    }
  }
  if (issued > 0) return `Issued ${counted(issued, 'invoice')}.`
  return total === 0 ? 'Nothing was due.' : 'No invoice was issued.'
}

/** Hops through the index, so that a run with nothing due reads one entry a zone. */
async function zonesInUse({ db }: JobContext): Promise<string[]> {
  const zones = await db.query<{ name: string }>(sql`
    WITH RECURSIVE zone(name) AS (
      SELECT ''::text
      UNION ALL
      SELECT (SELECT ${ZONE}::text FROM "Membership" m WHERE ${ZONE} > zone.name ORDER BY ${ZONE} LIMIT 1)
      FROM zone WHERE name IS NOT NULL
    )
    SELECT name FROM zone WHERE name IS NOT NULL`)
  return zones.map(({ name }) => name)
}

async function countDue(context: JobContext, zones: string[]): Promise<number> {
  let total = 0
  for (const zone of zones) {
    const [due] = await context.db.query<{ count: number }>(
      sql`SELECT count(*)::int FROM "Membership" m WHERE ${isDueIn(context, zone)}`,
    )
    total += due?.count ?? 0
  }
  return total
}

function isDueIn({ now, timeZone }: JobContext, zone: string): Sql {
  return sql`${ZONE} = ${zone}
    AND ${nextInvoiceDay} <= (${now} AT TIME ZONE ${zone || timeZone}::text)::date`
}

function nextBatch(context: JobContext, zone: string, after?: Due): Promise<Due[]> {
  return context.db.query<Due>(sql`
    SELECT m.id, ${nextInvoiceDay} AS day FROM "Membership" m
    WHERE ${isDueIn(context, zone)}
      AND (${nextInvoiceDay}, m.id) > (${after?.day ?? '-infinity'}::date, ${after?.id ?? 0}::int)
    ORDER BY day, m.id LIMIT ${BATCH_SIZE}`)
}

/** A batch that fails is halved until the membership at fault stands alone. */
async function billOrSplit(context: JobContext, ids: number[]): Promise<number> {
  try {
    const issued = await bill(context, ids)
    context.count('invoices', issued)
    return issued
  } catch (error) {
    if (!isFaultOfARow(error)) throw error
    if (ids.length === 1) {
      await report(context, String(ids[0]), error)
      return 0
    }
    const half = Math.ceil(ids.length / 2)
    const first = await billOrSplit(context, ids.slice(0, half))
    return first + (await billOrSplit(context, ids.slice(half)))
  }
}

function bill(context: JobContext, ids: number[]): Promise<number> {
  return context.db.transaction(async (db) => {
    const claimed = await db.query<{ id: number }>(sql`
      SELECT id FROM "Membership" WHERE id = ANY(${ids}::int[]) FOR NO KEY UPDATE SKIP LOCKED`)
    return issueInvoices(
      { ...context, db },
      claimed.map(({ id }) => id),
    )
  })
}

function isFaultOfARow(error: unknown): error is Error {
  return error instanceof Error && 'code' in error && FAULT_OF_A_ROW.test(String(error.code))
}

async function report(context: JobContext, id: string, error: Error): Promise<void> {
  const [member] = await context.db.query<{ username: string }>(sql`
    SELECT u.username FROM "Membership" m JOIN "User" u ON u.id = m."userId" WHERE m.id = ${id}`)
  context.problem(
    `The membership of ${member?.username ?? 'a deleted member'} was not billed: ${error.message}`,
    { model: 'Membership', id },
  )
}
