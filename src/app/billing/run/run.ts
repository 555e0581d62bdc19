import { counted, Refusal, sql, type JobContext } from '../../../index.js'
import { isDeadlock } from '../books/books.js'
import { isInZone, zonesInUse, type Zone } from '../books/calendar.js'
import { billBatch, mergeSearchIndex, type Claim, type Queued } from './batch.js'
import { countDue, dueBatches } from './due-batches.js'
import { dueHouseholds, todayIn } from './households.js'
import { overlap } from './overlap.js'

// Bad data, a violated constraint, a deadlock, a held row or a trigger's refusal.
// Anything else ends the run.
const FAULT_OF_A_ROW = /^((22|23|40|P0)...|55P03)$/

interface Run extends JobContext {
  issued: number
  /** Memberships that someone else was changing when their turn came. */
  held: Batch[]
}

interface Batch {
  zone: Zone
  ids: number[]
  waits?: boolean
}

/** Issues an invoice for every period that has begun, in one transaction a batch. */
export async function issueDueInvoices(context: JobContext): Promise<string> {
  const run: Run = { ...context, issued: 0, held: [] }
  const zones = await zonesInUse(context)
  const total = await countDue(context, zones)
  if (total === 0) return 'Nothing was due.'
  let done = 0
  const advance = (count: number): void => context.progress((done += count), Math.max(done, total))
  await overlap(await dueHouseholds(context, zones), run.signal, async (households, queued) =>
    advance(await billHouseholds(run, households, { ...queued, through: todayIn(zones) })),
  )
  for (const zone of zones) {
    await overlap(dueBatches(run, zone), run.signal, async (ids, queued) => {
      await billOrSplit(run, { zone, ids }, queued)
      advance(ids.length)
    })
  }
  for (const batch of run.held) if (!run.signal.aborted) await billOrSplit(run, batch)
  if (run.issued > 0) await mergeSearchIndex(run.db)
  return run.issued > 0 ? `Issued ${counted(run.issued, 'invoice')}.` : 'No invoice was issued.'
}

/**
 * A household is billed in one transaction, so that it gets one mail. What is held or fails stays
 * due for the batches that follow, which wait and report. Returns how many memberships were billed.
 */
async function billHouseholds(
  run: Run,
  households: number[][],
  claim: Queued & Pick<Claim, 'through'>,
): Promise<number> {
  if (run.signal.aborted) return 0
  const ids = households.flat()
  try {
    const held = await bill(run, { ...claim, ids, where: sql`true` })
    return ids.length - held.length
  } catch (error) {
    if (!isFaultOfARow(error)) throw error
    if (households.length === 1) return 0
    const half = Math.ceil(households.length / 2)
    const first = await billHouseholds(run, households.slice(0, half), { through: claim.through })
    return first + (await billHouseholds(run, households.slice(half), { through: claim.through }))
  }
}

/** A batch that fails is halved until the membership at fault stands alone. */
async function billOrSplit(run: Run, batch: Batch, queued?: Queued): Promise<void> {
  const { ids, zone } = batch
  try {
    if (zone.today === null) throw new Refusal(`The time zone "${zone.name}" is not known.`)
    const held = await bill(run, {
      ...batch,
      ...queued,
      // IS TRUE keeps the planner from reading all that is due in the zone to find one batch.
      where: sql`(${isInZone(zone)}) IS TRUE`,
      through: sql`${zone.today}::date`,
    })
    if (held.length > 0 && !batch.waits) run.held.push({ ...batch, ids: held, waits: true })
  } catch (error) {
    if (!isFaultOfARow(error)) throw error
    if (isDeadlock(error) && !batch.waits) return void run.held.push({ ...batch, waits: true })
    if (ids.length === 1) return report(run, String(ids[0]), error)
    const half = Math.ceil(ids.length / 2)
    for (const part of [ids.slice(0, half), ids.slice(half)]) {
      if (!run.signal.aborted) await billOrSplit(run, { ...batch, ids: part })
    }
  }
}

/** Returns the memberships that someone else was changing. */
async function bill(run: Run, claim: Claim): Promise<number[]> {
  const { issued, held } = await billBatch(run, claim)
  run.issued += issued
  run.count('invoices', issued)
  return held
}

function isFaultOfARow(error: unknown): error is Error {
  if (error instanceof Refusal) return true
  return error instanceof Error && 'code' in error && FAULT_OF_A_ROW.test(String(error.code))
}

async function report(run: Run, id: string, error: Error): Promise<void> {
  const [member] = await run.db.query<{ name: string }>(sql`
    SELECT concat_ws(' · ', nullif(u."fullName", ''), u.username) AS name
    FROM "Membership" m JOIN "User" u ON u.id = m."userId" WHERE m.id = ${id}`)
  run.problem(
    `The membership of ${member?.name ?? 'a deleted member'} was not billed. ${inWords(error)}`,
    { model: 'Membership', id },
  )
}

function inWords(error: Error & { code?: string; constraint?: string }): string {
  if (error.constraint === 'Invoice_once_a_period') return 'Its next period already has an invoice.'
  if (error.code === '55P03' || isDeadlock(error)) {
    return 'Someone else is changing it, so the next run will bill it.'
  }
  if (error.code === '22003') return 'The amount is too large.'
  return error.message
}
