// Rows may refer to rows further down, or to each other. They are written first and tied afterwards.
import type { Writing } from '../../schema/declarations/context.js'
import type { SheetRow } from '../../sheets/sheet.js'
import type { Plan } from '../plan/plan.js'
import { draftRows, saveDrafts, type Outcome } from './batch.js'
import { hasErrors } from './draft.js'
import { claimsFrom, matchRecords, type Claims } from './match.js'

const BATCH = 2000

class Untied extends Error {
  constructor(readonly outcomes: Outcome[]) {
    super('A row refers to one that was not imported')
  }
}

/** A row that cannot be tied is taken back, and with it whatever depended on it. */
export async function saveCircle(
  context: Writing,
  plan: Plan,
  rows: SheetRow[],
  claims: Claims,
): Promise<Outcome[]> {
  let rejected: Outcome[] = []
  for (;;) {
    const gone = new Set(rejected.map(({ row }) => row))
    const left = rows.filter((row) => !gone.has(row))
    try {
      const outcomes = await context.db.transaction((db) =>
        writeThenTie({ ...context, db }, plan, left, claimsFrom(claims)),
      )
      return [...rejected, ...outcomes]
    } catch (error) {
      if (!(error instanceof Untied)) throw error
      rejected = [...rejected, ...error.outcomes]
    }
  }
}

async function writeThenTie(
  context: Writing,
  plan: Plan,
  rows: SheetRow[],
  claims: Claims,
): Promise<Outcome[]> {
  const { own } = plan
  const ties = own.columns.filter(({ field }) => field?.target === own.model.name)
  const others = own.columns.filter((column) => !ties.includes(column))
  const loose = { ...plan, own: { ...own, columns: others } }
  const tying = { ...plan, own: { ...own, columns: ties }, related: [] }
  const written = new Map<SheetRow, Outcome>()
  for (const batch of inBatches(rows)) {
    const drafts = await draftRows(context, loose, batch)
    for (const draft of drafts) draft.waits = true
    await matchRecords(context, loose.own, drafts, claims)
    for (const outcome of await saveDrafts(context, loose, drafts))
      written.set(outcome.row, outcome)
  }
  const untied: Outcome[] = []
  for (const batch of inBatches(rows.filter((row) => written.get(row)?.saved[0]))) {
    const drafts = await draftRows(context, tying, batch)
    for (const draft of drafts) {
      const first = written.get(draft.row)?.saved[0]
      draft.id = (first?.after ?? first?.record)?.id
    }
    for (const outcome of await saveDrafts(context, tying, drafts)) {
      const [first, second] = [written.get(outcome.row)?.saved[0], outcome.saved[0]]
      if (hasErrors(outcome)) untied.push(outcome)
      else if (first && second?.after && second.after !== second.record) {
        Object.assign(first, {
          after: second.after,
          changes: { ...first.changes, ...second.changes },
        })
      }
    }
  }
  if (untied.length > 0) throw new Untied(untied)
  return [...written.values()]
}

function* inBatches(rows: SheetRow[]): Generator<SheetRow[]> {
  for (let at = 0; at < rows.length; at += BATCH) yield rows.slice(at, at + BATCH)
}
