import type { Model } from '../schema/catalog/model.js'
import type { Value } from '../schema/declarations/description.js'
import type { StoredRecord } from './read.js'
import type { Removal } from './removal.js'

export interface ReplacedFile {
  /** The old content in base64. Absent when it is too large to keep. */
  content?: Value
  /** Of the new content. */
  digest: string | null
}

export type ReplacedFiles = Record<string, ReplacedFile>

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
