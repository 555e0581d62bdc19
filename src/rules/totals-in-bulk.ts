// Rollups for a whole table, from one pass over each related list.
import pg from 'pg'
import { Refusal } from '../base/refusal.js'
import { anyOf, empty, identifier, join, raw, sql, type Sql } from '../database/sql.js'
import { aggregateField } from '../schema/catalog/aggregate.js'
import type { Model } from '../schema/catalog/model.js'
import { columnNamed, columnOf, keyOf, rowOf, scopeOf, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { stamps } from '../storing/set-columns.js'
import { transact } from '../storing/transact.js'
import { isStale } from './recompute.js'

const SAMPLED = 400
const STALE_IN_SAMPLE = 60
const LIMITS = sql`SET LOCAL lock_timeout = '1s'; SET LOCAL statement_timeout = '10s'`
const GAVE_UP = ['55P03', '57014']

/** Keeps the groups of 500,000 rows in memory. */
export const ROOM_TO_GROUP = sql`SET LOCAL work_mem = '64MB'`

export async function areManyStale(context: Context, model: Model): Promise<boolean> {
  const row = rowOf(model)
  const [found] = await context.db.query<{ stale: number }>(sql`
    SELECT count(*)::int AS stale
    FROM (SELECT * FROM ${model.table} ORDER BY random() LIMIT ${SAMPLED}) ${row.alias}
    WHERE ${isStale(context)(row)}`)
  return (found?.stale ?? 0) >= STALE_IN_SAMPLE
}

/**
 * Mends every total in one statement, and gives how many differed, or 0 if it had to give up.
 * The table's lock does what the rows' locks do in `recompute`: an edit has either committed
 * before the sums are made, or makes its own afterwards. Readers do not wait.
 */
export async function recomputeAll(context: Context, model: Model): Promise<number> {
  const row = rowOf(model)
  const sets = Object.keys(model.declaration.rollups ?? {}).map(
    (name, index) =>
      sql`${identifier(columnNamed(model, name).columnName)} = _stale.${raw(`total${index}`)}`,
  )
  try {
    return await transact(context, model, async ({ db }) => {
      await db.execute(sql`${LIMITS}; ${ROOM_TO_GROUP}; LOCK ${model.table} IN EXCLUSIVE MODE`)
      return db.execute(sql`
        UPDATE ${row.source} SET ${join([...sets, ...stamps(model)])}
        FROM (${staleRows(context, model)}) _stale WHERE (${keyOf(row)}) = (${staleKey(model)})`)
    })
  } catch (error) {
    const gaveUp = error instanceof pg.DatabaseError && GAVE_UP.includes(error.code ?? '')
    if (gaveUp || error instanceof Refusal) return 0
    throw error
  }
}

export function isAmongStale(context: Context): Where {
  return (row) =>
    sql`(${keyOf(row)}) IN (SELECT ${staleKey(row.model)} FROM (${staleRows(context, row.model)}) _stale)`
}

function staleKey({ key }: Model): Sql {
  return join(key.map((_, index) => raw(`_stale.key${index}`)))
}

function staleRows(context: Context, model: Model): Sql {
  const row = rowOf(model, 1)
  const totals = Object.entries(model.declaration.rollups ?? {}).map(([name, aggregate], index) => {
    const stored = columnOf(row, columnNamed(model, name))
    const field = aggregate && aggregateField(context.catalog, model, aggregate)
    if (!field?.inBulk) {
      return {
        stored,
        value: field ? sql`(${field.sql(scopeOf(context, row))})` : stored,
        joined: empty,
      }
    }
    const group = raw(`_group${index}`)
    return {
      stored,
      value: field.inBulk.isZeroWithout ? sql`coalesce(${group}.value, 0)` : sql`${group}.value`,
      joined: sql`LEFT JOIN (${field.inBulk.sql(context)}) ${group} (key, value) ON ${group}.key = ${keyOf(row)}`,
    }
  })
  const columns = [
    ...model.key.map((column, index) => sql`${columnOf(row, column)} AS ${raw(`key${index}`)}`),
    ...totals.map(({ value }, index) => sql`${value} AS ${raw(`total${index}`)}`),
  ]
  const joins = totals.map(({ joined }) => joined)
  const differences = totals.map(({ stored, value }) => sql`${stored} IS DISTINCT FROM ${value}`)
  return sql`SELECT ${join(columns)} FROM ${row.source} ${join([empty, ...joins], ' ')} WHERE ${anyOf(differences)}`
}
