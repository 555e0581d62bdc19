import { sql, type Context, type Queryable } from '../../../index.js'
import { LAST_SEQUENCE, lockBooks, mailNumbered, numbered, writeNumbered } from '../books/books.js'
import { charges, type ChargeScope } from '../books/calendar.js'
import { issueInvoices, movePast } from '../books/issue.js'

/** A batch's place in the line for the books. */
export interface Turn {
  /** Tells it from every other writer's. */
  mark: string
  /** The last sequence number that it takes. */
  last: string
}

export interface Queued {
  /** The turn of the batch before, which may still be writing. */
  after?: Turn
  /** Called once no other writer can come before the batch. */
  onTurn?: (turn: Turn) => void
}

export interface Claim extends ChargeScope, Queued {
  ids: number[]
  /** Waits a moment for memberships that someone else is changing. */
  waits?: boolean
}

export interface Billed {
  issued: number
  /** Memberships that someone else was changing. */
  held: number[]
}

const LARGE_BATCH = 1000
const DRAFTS = sql`pg_temp.billing_drafts`
const OVERTAKEN = '40001'

/**
 * Bills memberships in one transaction. While the batch before it holds the books, it works out,
 * numbers, mails and inserts its invoices. All that stands only if that batch then commits, and nobody
 * else has the books in between. Otherwise it starts again, and waits for the books first.
 */
export function billBatch(context: Context, claim: Claim): Promise<Billed> {
  const attempt = (after?: Turn): Promise<Billed> =>
    context.db.transaction((db) => bill({ ...context, db }, { ...claim, after }))
  return attempt(claim.after).catch((error: { code?: string }) => {
    if (claim.after && error.code === OVERTAKEN) return attempt()
    throw error
  })
}

async function bill(context: Context, claim: Claim): Promise<Billed> {
  const { db } = context
  // A run outgrows the statistics, and the foreign-key plans that were cached on small tables.
  await db.execute(sql`DISCARD PLANS; SET LOCAL enable_seqscan = off`)
  const claimed = await lockMemberships(db, claim)
  const where = sql`m.id = ANY(${[...claimed]}::int[]) AND ${claim.where}`
  const issue = claim.onTurn && (await mayKeepDrafts(db)) ? issueInTurn : issueInvoices
  const issued = await issue(context, { ...claim, where })
  return { issued, held: claim.ids.filter((id) => !claimed.has(id)) }
}

async function issueInTurn(context: Context, claim: Claim): Promise<number> {
  const { db } = context
  const { after } = claim
  if (!after) await lockBooks(db)
  const before = after ? sql`${after.last}::bigint` : LAST_SEQUENCE
  const count = await db.execute(sql`
    CREATE TEMP TABLE ${DRAFTS} AS
    WITH charge AS MATERIALIZED (${numbered(charges(claim), before)}), moved AS (${movePast(sql`charge`)})
    TABLE charge`)
  if (count > 0) await writeDrafts(context, claim, count)
  await db.execute(sql`DROP TABLE ${DRAFTS}`)
  return count
}

async function writeDrafts(
  context: Context,
  { after, onTurn }: Queued,
  count: number,
): Promise<void> {
  const { db } = context
  const documents = sql`TABLE ${DRAFTS}`
  await mailNumbered(context, documents)
  if (after && count >= LARGE_BATCH) await mergeSearchIndex(db)
  if (after) await db.execute(sql`SELECT billing_follow(${after.mark})`)
  const [turn] = await db.query<Turn>(
    sql`SELECT billing_lead() AS mark, max(sequence) AS last FROM ${DRAFTS}`,
  )
  if (turn) onTurn?.(turn)
  await writeNumbered(context, documents)
  // A trigger has seen to this, unless triggers are off.
  await lockBooks(db)
}

/** A role that may not make temporary tables bills one batch after the other. */
async function mayKeepDrafts(db: Queryable): Promise<boolean> {
  const found = await db.query(sql`SELECT WHERE has_database_privilege(current_database(), 'TEMP')`)
  return found.length > 0
}

async function lockMemberships(db: Queryable, { ids, waits }: Claim): Promise<Set<number>> {
  const lock = sql`SELECT id FROM "Membership" WHERE id = ANY(${ids}::int[]) ORDER BY id FOR NO KEY UPDATE`
  if (waits) await db.execute(sql`SET LOCAL lock_timeout = '3s'`)
  const rows = await db.query<{ id: number }>(waits ? lock : sql`${lock} SKIP LOCKED`)
  if (waits) await db.execute(sql`SET LOCAL lock_timeout = DEFAULT`)
  return new Set(rows.map(({ id }) => id))
}

/** Every search reads the entries that wait, and a batch would stop for them. Only the index's owner may. */
export async function mergeSearchIndex(db: Queryable): Promise<void> {
  await db.execute(sql`
    SELECT gin_clean_pending_list(oid) FROM pg_class
    WHERE oid = to_regclass('"Invoice_search"') AND pg_has_role(relowner, 'USAGE')`)
}
