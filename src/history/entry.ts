import type { Along } from '../reading/removal.js'
import type { Value } from '../schema/declarations/description.js'

export type ChangeKind = 'add' | 'edit' | 'delete' | 'restore'

export const ENTRY_KINDS = [
  'add',
  'edit',
  'delete',
  'restore',
  'action',
  'undo',
  'bulk',
  'import',
  'job',
] as const
export type EntryKind = (typeof ENTRY_KINDS)[number]

/** A field's value at one time. */
export interface Side {
  value: Value
  /** For a reference: the titles of its targets, in the order of the value. */
  titles?: string[]
  currency?: string
  /** The value is only a part of what was stored. */
  isCut?: boolean
}

/** For a many-to-many relation, `before` holds the links that went and `after` those that came. */
export interface FieldChange {
  before?: Side
  after?: Side
}

export interface RecordChange {
  kind: ChangeKind
  model: string
  id: string
  title: string
  fields: Record<string, FieldChange>
  along: Along[]
}

export interface Entry {
  id: string
  at: string
  /** A staff member's e-mail address, "Scheduler" or "Command line". */
  actor: string
  kind: EntryKind
  model: string | null
  recordId: string | null
  title: string | null
  summary: string | null
  /** The first changes; `changeCount` counts all that the reader may see. */
  changes: RecordChange[]
  changeCount: number
  canUndo: boolean
  /** Why a change of a kind that can be undone cannot. */
  obstacle: string | null
  undone: { actor: string; at: string } | null
}

export interface EntriesPage {
  entries: Entry[]
  page: number
  hasMore: boolean
}
