import type { Removal } from '../history/copy.js'
import type { ReplacedFiles } from '../history/files.js'
import { recordChanges } from '../history/record.js'
import { guardOwners } from '../rules/locks.js'
import { alertStaff } from '../rules/notify.js'
import { updateTotals } from '../rules/rollups.js'
import { touchParents } from '../rules/touches.js'
import { noteEmptied } from '../saved-filters/settled.js'
import type { Model } from '../schema/model.js'
import type { StoredRecord } from './read.js'
import type { Writing } from './write.js'

/** A new record has no `before`, a deleted one no `after`, and an untouched one the same in both. */
export interface Change {
  model: Model
  before?: StoredRecord
  after?: StoredRecord
  /** For an edit: the fields that were given, and the files that they replaced. */
  written?: string[]
  files?: ReplacedFiles
  /** On the first record of a delete: what went along. */
  removal?: Removal
  /** A record with no `before` is back from a delete, not new. */
  isRestored?: boolean
}

/** Runs in the transaction of the changes, and takes a fixed number of statements for any number. */
export type Effect = (context: Writing, changes: Change[]) => Promise<void>

const EFFECTS: Effect[] = [
  guardOwners,
  updateTotals,
  touchParents,
  noteEmptied,
  alertStaff,
  recordChanges,
]

/**
 * Call it once with all that one save, delete, action or batch changed. Without
 * `history`, the caller records a summary in place of the changes.
 */
export async function afterChanges(
  context: Writing,
  changes: Change[],
  { history = true } = {},
): Promise<void> {
  const own = history ? context : { ...context, recording: {} }
  for (const effect of EFFECTS) await effect(own, changes)
}

export function changesByModel(changes: Change[]): Map<Model, Change[]> {
  const grouped = new Map<Model, Change[]>()
  for (const change of changes) {
    if (change.before === change.after) continue
    const group = grouped.get(change.model)
    if (group) group.push(change)
    else grouped.set(change.model, [change])
  }
  return grouped
}

/** The ids that a reference held before or holds after the changes. */
export function targetIds(changes: Change[], reference: string): string[] {
  const records = changes.flatMap(({ before, after }) => [before, after])
  return [
    ...new Set(records.flatMap((record) => record?.targets[reference] ?? []).map(({ id }) => id)),
  ]
}
