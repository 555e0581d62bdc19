import { empty, sql, type Sql } from '../../database/sql.js'
import type { Model } from '../../schema/catalog/model.js'
import { columnOf, inScope, rowOf, type Row, type Where } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'

export interface Total {
  total: number
  totalIsEstimate: boolean
  /** For a few rows: a condition that finds them again by their keys, with no second search. */
  byKey?: Where
}

interface Counting {
  /** The condition leaves no row out. */
  isWhole: boolean
  isExact: boolean
  /** The condition is worked out for each row, so the table should be passed over once at most. */
  isCostly: boolean
}

const FEW = 1000
const LARGE_TABLE = 50_000
const LEAST_ESTIMATE = 10_000
const SAMPLED = 3000
const LEAST_MATCHES = 60

/** Exact, but for many rows of a large table. */
export async function totalOf(
  context: Context,
  model: Model,
  where: Where,
  { isWhole, isExact, isCostly }: Counting,
): Promise<Total> {
  const { count } = model.declaration
  const kept = isWhole && count ? await numberFrom(context, count) : 0
  if (kept > LARGE_TABLE) return { total: kept, totalIsEstimate: false }
  if (where.estimate && !isExact) return { total: where.estimate, totalIsEstimate: true }
  if (!isCostly && !where.estimate) {
    const few = await countWithKeys(context, model, where, { most: FEW, stopsThere: true })
    if (few.total <= FEW) return isWhole ? { ...few, byKey: undefined } : few
  }
  const estimate = isExact ? undefined : await estimateMany(context, model, where)
  if (estimate !== undefined) return { total: estimate, totalIsEstimate: true }
  if (isCostly)
    return countWithKeys(context, model, scanning(where), {
      most: LEAST_ESTIMATE,
      stopsThere: false,
    })
  return { total: await countRecords(context, model, where), totalIsEstimate: false }
}

/** The keys come along for up to `most` rows. */
async function countWithKeys(
  { db }: Context,
  model: Model,
  where: Where,
  { most, stopsThere }: { most: number; stopsThere: boolean },
): Promise<Total> {
  const row = rowOf(model)
  const key = model.key.length === 1 && !model.isView ? model.key[0] : undefined
  const limit = stopsThere ? sql`LIMIT ${most + 1}` : empty
  const [{ total = 0, keys = null } = {}] = await db.query<{
    total: number
    keys: string | null
  }>(sql`
    WITH found AS (
      SELECT ${key ? columnOf(row, key) : sql`0`} AS key FROM ${row.source} WHERE ${where(row)} ${limit})
    SELECT count(*)::int AS total, CASE WHEN count(*) <= ${most} THEN ARRAY(TABLE found)::text END AS keys
    FROM found`)
  const byKey: Where | undefined =
    key && keys !== null ? (at) => sql`${columnOf(at, key)} = ANY (${keys})` : undefined
  return { total, totalIsEstimate: false, byKey }
}

/**
 * The planner's size of the table, times the share of a sample that matches. Its own guess at a
 * computed condition can be off by a hundred times. Gives nothing where a count should be made.
 */
export async function estimateMany(
  context: Context,
  model: Model,
  where: Where,
): Promise<number | undefined> {
  // A narrow scope is counted sooner than the table is sampled.
  if (model.scope && (await plannedSize(context, rowOf(model).source)) < LEAST_ESTIMATE)
    return undefined
  const size = (await canBeSampled(context, model)) ? await plannedSize(context, model.table) : 0
  if (size <= LARGE_TABLE) return undefined
  const row: Row = { ...rowOf(model), reach: 'sample' }
  const sample = sql`${row.stored} TABLESAMPLE SYSTEM (${(100 * SAMPLED) / size}) REPEATABLE (0)`
  const blockOf = (aggregate: Sql): Sql => sql`(${aggregate}(${row.alias}.ctid)::text::point)[0]`
  const [found] = await context.db.query<Record<string, number>>(sql`
    SELECT (SELECT count(*)::int FROM ${sample}) AS sampled, count(*)::int AS matches,
      ${blockOf(sql`max`)} - ${blockOf(sql`min`)} AS spread
    FROM ${sample} WHERE ${inScope(model, where)(row)}`)
  const { sampled = 0, matches = 0, spread = 0 } = found ?? {}
  // A sample takes whole blocks, and a single one may hold the only rows that match.
  if (matches < LEAST_MATCHES || spread === 0) return undefined
  const estimate = Math.round((size * matches) / sampled)
  return estimate >= LEAST_ESTIMATE ? estimate : undefined
}

export async function isLarge(context: Context, model: Model): Promise<boolean> {
  return (await plannedSize(context, rowOf(model).source)) > LARGE_TABLE
}

/** A schema may call a view or a foreign table a model. */
async function canBeSampled({ db }: Context, { table }: Model): Promise<boolean> {
  const found = await db.query(
    sql`SELECT FROM pg_class WHERE oid = to_regclass(${table.text}) AND relkind IN ('r', 'p', 'm')`,
  )
  return found.length > 0
}

async function plannedSize({ db }: Context, source: Sql): Promise<number> {
  const [found] = await db.query<{ 'QUERY PLAN': { Plan: { 'Plan Rows': number } }[] }>(
    sql`EXPLAIN (FORMAT JSON) SELECT FROM ${source}`,
  )
  return found?.['QUERY PLAN'][0]?.Plan['Plan Rows'] ?? 0
}

export function countRecords(context: Context, model: Model, where: Where): Promise<number> {
  const row = rowOf(model)
  return numberFrom(context, sql`SELECT count(*) FROM ${row.source} WHERE ${scanning(where)(row)}`)
}

function scanning(where: Where): Where {
  return (row) => where({ ...row, reach: 'all' })
}

async function numberFrom({ db }: Context, query: Sql): Promise<number> {
  const [found] = await db.query<{ count: string | null }>(sql`SELECT (${query}) AS count`)
  return Number(found?.count)
}
