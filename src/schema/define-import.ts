import type { Context } from '../context.js'
import type { Values } from './description.js'
import type { Cell } from './report.js'

/** A column that a file may have although the model has no such field. */
export interface ImportColumn {
  type: 'text' | 'integer' | 'decimal' | 'boolean' | 'date' | 'time' | 'instant'
  label?: string
  /** Other headings that mean this column. */
  aliases?: string[]
  /** The field that it stands in for. That field's errors are reported in this column. */
  fills?: string
}

export interface ImportRowContext extends Context {
  /** The row's fields as a form would send them. A hook may change them. */
  input: Record<string, unknown>
  /** The parsed values of the declared `columns`. */
  extras: Values
  /** Values for columns that no form can set. A hook may add to them. */
  stored: Values
  /** Absent for a new record. */
  before?: Values
}

export interface ImportCheckContext extends Context {
  /** The records just added, except those whose id the file gave. */
  ids: string[]
  /** They came with the rows of another model, through `related`. */
  isRelated: boolean
}

export interface ImportDeclaration {
  /** Fields that identify a record though the schema does not say so. Case is ignored. */
  keys?: string[][]
  /** Other headings that mean a field. */
  aliases?: Record<string, string[]>
  columns?: Record<string, ImportColumn>
  /** By related list: the fields and columns by which each row also brings one related record. */
  related?: Record<string, string[]>
  /** `beforeSave` never reads other rows of this model, so they may be written together. */
  isIndependent?: boolean
  /** Runs for each row before it is parsed. Throw a `Refusal` to reject the row. */
  prepare?(context: ImportRowContext): Promise<void> | void
  /** Runs after each batch. Throw a `Refusal`, and the batch is split to find the rows at fault. */
  check?(context: ImportCheckContext): Promise<void>
  /** The model's `warn` for a whole batch, once it is written: a sentence by record id. */
  warn?(context: Context & { ids: string[] }): Promise<Record<string, string>>
  reviews?: Record<string, ReviewedImport>
}

/** A kind of file whose lines staff confirm before anything is recorded, such as a bank statement. */
export interface ReviewedImport {
  label: string
  help?: string
  /** What one line becomes, such as `payment`. */
  noun: string
  columns: Record<string, ImportColumn & { isRequired?: boolean }>
  /** The other models whose values it shows, which staff must be allowed to see. */
  shows?: string[]
  /** The headings of each proposal's `cells`. */
  headings: string[]
  /** Runs first in the transaction that records, to keep other writers out. */
  lock?(context: Context): Promise<void>
  /** Says what each line would do, and changes nothing. */
  propose(context: Context, lines: { line: number; values: Values }[]): Promise<Proposal[]>
}

export interface Proposal {
  line: number
  /** `matched` is recorded unless staff decline it, and `doubtful` only if they accept it. */
  status: 'matched' | 'doubtful' | 'unmatched' | 'known' | 'skipped' | 'rejected'
  reason: string
  cells: Cell[]
  /** Names what would be done. An acceptance holds only while this stays the same. */
  match?: string
  record?(context: Context): Promise<unknown>
}
