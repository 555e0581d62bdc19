import type { Role, Staff } from '../../base/roles.js'
import type { Clock } from '../../database/clock.js'
import type { Sql } from '../../database/sql.js'
import type { Context } from './context.js'
import type { ActionDeclaration, InputDeclaration, RowShape } from './define-action.js'
import type { ImportDeclaration } from './define-import.js'
import type { ListOptions } from './define-list.js'
import type { PageOptions } from './define-page.js'
import type { RuleOptions } from './define-rules.js'
import type { Choice, Tone, Value, Values, ValueType, Widget } from './description.js'
import type { ColumnName, FieldName, ModelName, RelationName } from './register.js'

/** What an SQL expression over one row is given. `row.name` is that row's column. */
export interface Scope<Column extends string = string> extends Clock {
  row: Record<Column, Sql>
}

export interface FieldOptions {
  label?: string
  help?: string
  widget?: Widget
  /** Makes the field an amount of money, whose ISO 4217 code stands in the named field. */
  currency?: string
  /** The values that the field takes, with their labels. */
  choices?: Choice[]
  /** The least role that sees the field. */
  readRole?: Role
}

export interface FieldDeclaration extends FieldOptions {
  editable?: 'always' | 'onCreate' | 'never'
  /** The least role that writes the field. */
  writeRole?: Role
  initial?: Value
  /** A new record's form starts with today's date. Unlike `initial`, it is no default for a save. */
  suggestsToday?: boolean
  /** Left out of every page and response. */
  hidden?: boolean
  /** Overrules the guess from the field's name. A secret is written once and never read out. */
  secret?: boolean
  /** Narrows a reference's picker. `row` is a candidate, and `values` is the form so far. */
  narrow?(scope: Scope & { values: Values; id?: string }): Sql | undefined
  /** What to sort by in place of the stored value. */
  order?(scope: Scope): Sql
  /** Makes a Json field a list of rows with these columns, which staff edit as a table. */
  rows?: RowShape
}

export type PlainInput = Omit<InputDeclaration, 'target' | 'rows'> & { type: ValueType }

/** A filter that asks for values of its own. */
export interface FilterDeclaration<Column extends string = string> {
  label?: string
  help?: string
  inputs: Record<string, PlainInput>
  /** Throw a `Refusal` for inputs that make no sense together. */
  where(scope: Scope<Column> & { input: Values }): Sql
}

/** A tab above the list. */
export interface ViewDeclaration {
  label?: string
  /** As in the list's address, such as `{ status: ['unpaid', 'overdue'], 'dueOn~~to': 'today' }`. */
  filters: Record<string, string | string[]>
}

export interface Computed<Column extends string = string> extends FieldOptions {
  type: ValueType
  sql(scope: Scope<Column>): Sql
  /**
   * It is empty for staff from whom one of these models is hidden. The default is those that its
   * SQL selects from.
   */
  reads?: ModelName[]
  /** What to sort by in its place, where an index can serve that. */
  order?(scope: Scope<Column>): Sql
  /** What to ask in place of `sql = value`, where an index can serve that. */
  where?(scope: Scope<Column>, value: string): Sql
  /** The same values for all rows at once, which sorts and filters a large table far faster. */
  inBulk?: InBulk
}

export interface InBulk {
  /** A related list, if the query leaves out exactly the rows for which that is empty. */
  over?: string
  /** The rows that the query leaves out have 0, and not an empty value. */
  isZeroWithout?: boolean
  /** The query has a GROUP BY. No index could narrow it, so filters use it only to count. */
  isGrouped?: boolean
  /** Each key that the query gives has its row, though no foreign key says so. */
  hasNoStrays?: boolean
  /** If every row has one of a few values: a query for those. A sort then takes one after the other. */
  values?: Sql
  /** A query with one row for each row that has a value: its key, and then that value. */
  sql(clock: Clock): Sql
}

/** Where a smaller table says that a word may stand, so that the fields need no index of their own. */
export interface NarrowedSearch<Column extends string = string> {
  fields: Column[]
  /** An indexed column. */
  by: Column
  /** A query for its value in every row that has the word in one of `fields`. More may come too. */
  values: Sql
}

export type Aggregate<Relation extends string = string> =
  | { count: Relation }
  | { sum: string; over: Relation }
  | { min: string; over: Relation }
  | { max: string; over: Relation }

export interface SaveContext extends Context {
  /** Absent for a new record. */
  before?: Values
  /** The parsed values that differ from `before`. A hook may add to them. */
  changes: Values
}

/** The computed fields that rules add. */
type RuleField = 'lockedBy' | 'lockedUntil' | 'isExpired' | 'isDeleted'

type Field<Model, Extra extends string> = FieldName<Model> | NoInfer<Extra> | RuleField

export interface ModelOptions<
  Model = string,
  Extra extends string = string,
  Newest extends string = string,
>
  extends
    RuleOptions<Model, Newest>,
    PageOptions<string, RelationName<Model>>,
    ListOptions<Field<Model, Extra | Newest>> {
  label?: string
  pluralLabel?: string
  /** The field or fields that name a record. */
  title?: Field<Model, Extra | Newest> | Field<Model, Extra | Newest>[]
  /** The text field by which files and scripts name a record, whatever its title is. */
  handle?: Field<Model, Extra | Newest>
  /** The list's columns. */
  list?: Field<Model, Extra | Newest>[]
  sort?: { by: Field<Model, Extra | Newest>; direction?: 'asc' | 'desc' }
  /** A query for the exact number of rows, from a running count that the database keeps. */
  count?: Sql
  /** What the search box looks in: fields, or paths such as `user.username`. */
  search?: (Field<Model, Extra | Newest> | `${RelationName<Model>}.${string}`)[]
  /** For a word that is searched or filtered by. `hasWord` tests a text as the search does. */
  narrowSearch?(word: string, hasWord: (text: Sql) => Sql): NarrowedSearch<ColumnName<Model>>
  fields?: Partial<Record<FieldName<Model>, FieldDeclaration>>
  computed?: Record<
    Extra,
    Computed<ColumnName<Model>> | (Aggregate<RelationName<Model>> & FieldOptions)
  >
  filters?: Record<string, FilterDeclaration<ColumnName<Model>>>
  views?: Record<string, ViewDeclaration>
  /** Related lists that are edited in place, each with its columns or `true` for all. */
  inline?: Partial<Record<RelationName<Model>, true | string[]>>
  /** One staff member at a time may change a record and the rows that belong to it. */
  lock?: boolean
  /** Stored totals that Duebook keeps equal to an aggregate of related rows. */
  rollups?: Partial<Record<ColumnName<Model>, Aggregate<RelationName<Model>>>>
  /** A computed flag. Rows that have it are hidden unless a filter names it. */
  hideWhen?: Field<Model, Extra | Newest>[]
  /** The model has one row, which the sidebar opens. */
  single?: boolean
  /** `false` keeps it out of the sidebar, for rows that are reached through their parent. */
  sidebar?: boolean
  /** Switches off what staff may not do to this model, or keeps it for admins. */
  allow?: Partial<Record<'create' | 'edit' | 'delete', boolean | 'admin'>>
  /** The rows that exist for a staff member. It binds everyone but admins. */
  scope?(scope: Scope<ColumnName<Model>> & { staff: Staff }): Sql
  /** The sentence for a violated constraint or unique index, by its name. */
  messages?: Record<string, string>
  actions?: Record<string, ActionDeclaration>
  imports?: ImportDeclaration
  /** By field: the texts that the form for a new record starts with. */
  suggest?(context: Context): Promise<Record<string, string | undefined>>
  /** Sentences that the form shows before it is saved. */
  warn?(context: SaveContext): Promise<string[]> | string[]
  /** Runs in the save's transaction. Throw a `Refusal` to decline. */
  beforeSave?(context: SaveContext): Promise<void> | void
  afterSave?(context: SaveContext & { id: string }): Promise<void> | void
}

export interface ModelDeclaration extends ModelOptions {
  name: string
}

export function defineModel<
  Model extends ModelName,
  Extra extends string = never,
  Newest extends string = never,
>(name: Model, options: ModelOptions<Model, Extra, Newest> = {}): ModelDeclaration {
  return { ...(options as ModelOptions), name }
}

/** A computed yes or no. `tone` colours the badge of a yes, which is otherwise good news. */
export function flag<Column extends string>(
  expression: (scope: Scope<Column>) => Sql,
  { tone, ...options }: FieldOptions & { tone?: Tone } = {},
): Computed<Column> {
  const choices = tone && [
    { value: 'true', label: 'Yes', tone },
    { value: 'false', label: 'No' },
  ]
  return { choices, ...options, type: 'boolean', sql: expression }
}
