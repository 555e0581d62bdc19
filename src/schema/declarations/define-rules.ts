import type { Role } from '../../base/roles.js'
import type { ColumnName, Register, RelationName } from './register.js'

/** Elapsed time: a day is 24 hours. */
export interface Duration {
  days?: number
  hours?: number
  minutes?: number
}

export interface Lifetime<Model> {
  at: ColumnName<Model>
  /** How long after `at` the `purge` job deletes the row. Without it the row stays. */
  purgeAfter?: Duration
}

export interface NoOverlap<Model = string> {
  /** Only rows that agree on these are compared. */
  per?: Key<Model> | Key<Model>[]
  from: ColumnName<Model>
  /** The first value that the row does not cover. */
  to: ColumnName<Model>
  /** Makes `from` and `to` times in a week. It is an integer, or an enum of the seven days. */
  weekday?: ColumnName<Model>
  /** A row does not count while this is true, or for another type while it has a value. */
  unless?: ColumnName<Model>
}

/** A column of the newest row in the related list `over`. */
export type Latest<Model = string> = {
  [Relation in RelationName<Model>]: {
    over: Relation
    field: ColumnOf<Model, Relation>
    /** What tells the newest. The default is the time of creation, or else the id. */
    by?: ColumnOf<Model, Relation>
    label?: string
    help?: string
  }
}[RelationName<Model>]

export interface RuleOptions<Model, Newest extends string> {
  /** Hides a row from the instant, or the day, in `at`. Adds the flag `isExpired`. */
  expires?: Lifetime<Model>
  /** Deleting sets the instant in `at`, and can be undone. Adds the flag `isDeleted`. */
  softDelete?: Lifetime<Model>
  latest?: Record<Newest, Latest<Model>>
  noOverlap?: NoOverlap<Model>
  /** By reference: the parent's column that a change of this row stamps with the time. */
  touches?: { [Relation in RelationName<Model>]?: ColumnOf<Model, Relation> }
  /** Mails staff when a record is added or edited. `role` is the least role that is told. */
  notify?: boolean | { role: Role }
}

type Key<Model> = ColumnName<Model> | RelationName<Model>

type Models = Register extends { typeMap: { model: infer Known } } ? Known : undefined

type ColumnOf<Model, Relation extends string> = Model extends keyof Models
  ? Models[Model] extends { payload: { objects: Record<Relation, infer Other> } }
    ? ColumnName<NameOf<Other>>
    : never
  : string

type NameOf<Payload> = Payload extends (infer Item)[]
  ? NameOf<Item>
  : Payload extends { name: infer Name }
    ? Name
    : never
