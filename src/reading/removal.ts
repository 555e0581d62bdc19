/** Rows of one model that a delete took along or unlinked. */
export interface Along {
  model: string
  effect: 'delete' | 'unlink'
  count: number
}

/** Columns by their names in the database, as PostgreSQL's own text, which loses nothing. */
export type CopiedRow = Record<string, string | null>

export interface CopiedPart {
  kind: 'deleted' | 'unlinked' | 'links'
  /** The reference that is emptied, or the many-to-many relation. */
  field?: string
  model: string
  rows: CopiedRow[]
}

export interface Copy {
  /** The records that were asked for. */
  ids: string[]
  parts: CopiedPart[]
  losesSecrets?: boolean
}

/** What a delete did beyond its own records. It has a copy or an obstacle where undo is kept. */
export interface Removal {
  along: Along[]
  copy?: Copy
  obstacle?: string
}
