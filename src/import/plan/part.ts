import type { Column, Field, Model, Reference } from '../../schema/catalog/model.js'
import type { TableColumn } from '../table/table.js'
import type { FieldTarget } from '../table/targets.js'

export interface Key {
  fields: Field[]
  /** With each reference as its own columns. */
  columns: Column[]
  ignoresCase?: boolean
  /** For rows with no key: the nth of several equal rows is the nth equal record. */
  isWholeRow?: boolean
}

export type PartColumn = TableColumn<FieldTarget> & { field?: Field }

export interface Joined {
  field: Field
  lines: PartColumn[][]
}

/** The columns of a file that go to one model. */
export interface Part {
  model: Model
  via?: Reference
  columns: PartColumn[]
  joined: Joined[]
  answers: Record<string, string>
  /** A row is matched on the first of these that it has values for. */
  keys: Key[]
  /** Set once the model's hook is seen to read the database, where it must find the rows before. */
  goesRowByRow?: boolean
}
