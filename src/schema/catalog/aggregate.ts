import { Refusal } from '../../base/refusal.js'
import { raw, sql, type Sql } from '../../database/sql.js'
import type { Aggregate, InBulk } from '../declarations/define-model.js'
import type { Catalog, Column, ComputedField, Model } from './model.js'
import {
  columnNamed,
  columnOf,
  follow,
  ownerColumn,
  relatedModel,
  relationNamed,
  type Relation,
  type Row,
} from './row.js'
import { visible } from './visible.js'

export interface AggregateParts {
  relation: Relation
  /** Absent for a count. */
  column?: Column
  /** The aggregate function over the related rows. */
  over(other: Row): Sql
  /** A count or a sum of no rows is 0; their least and greatest are empty. */
  orZero(value: Sql): Sql
}

// Deeper than any statement nests, since the declaration's SQL cannot know its own depth.
const DEPTH = 100

export function aggregateParts(
  catalog: Pick<Catalog, 'models'>,
  model: Model,
  aggregate: Aggregate,
): AggregateParts {
  const name = 'count' in aggregate ? aggregate.count : aggregate.over
  const relation = relationNamed(model, name)
  if (!relation) throw new Refusal(`${model.name} has no relation named "${name}".`)
  const zero = (value: Sql): Sql => sql`coalesce(${value}, 0)`
  if ('count' in aggregate) return { relation, over: () => sql`count(*)`, orZero: zero }
  const [kind, columnName] =
    'sum' in aggregate
      ? ['sum', aggregate.sum]
      : 'min' in aggregate
        ? ['min', aggregate.min]
        : ['max', aggregate.max]
  const column = columnNamed(relatedModel(catalog, relation), columnName)
  return {
    relation,
    column,
    over: (other) => sql`${raw(kind)}(${columnOf(other, column)})`,
    orZero: kind === 'sum' ? zero : (value) => value,
  }
}

export function aggregateField(
  catalog: Pick<Catalog, 'models'>,
  model: Model,
  aggregate: Aggregate,
): Pick<ComputedField, 'type' | 'sql' | 'inBulk'> {
  const { relation, column, over, orZero } = aggregateParts(catalog, model, aggregate)
  return {
    type: column?.type ?? 'integer',
    sql(scope) {
      const { other, on } = follow(catalog, { model, depth: DEPTH, columns: scope.row }, relation)
      return sql`SELECT ${orZero(over(other))} FROM ${other.source} WHERE ${on} AND ${visible(scope)(other)}`
    },
    inBulk: aggregateInBulk(catalog, model, aggregate),
  }
}

function aggregateInBulk(
  catalog: Pick<Catalog, 'models'>,
  model: Model,
  aggregate: Aggregate,
): InBulk | undefined {
  const { relation, over, orZero } = aggregateParts(catalog, model, aggregate)
  const owner = ownerColumn(catalog, model, relation)
  if (!owner) return undefined
  const { other } = follow(catalog, { model, depth: DEPTH }, relation)
  return {
    over: relation.name,
    isGrouped: true,
    isZeroWithout: 'count' in aggregate || 'sum' in aggregate,
    sql: (clock) => sql`SELECT ${columnOf(other, owner)}, ${orZero(over(other))}
      FROM ${other.source} WHERE ${visible(clock)(other)} GROUP BY 1`,
  }
}
