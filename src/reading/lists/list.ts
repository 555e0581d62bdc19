import { allOf, sql, type Sql } from '../../database/sql.js'
import type { Field, Model } from '../../schema/catalog/model.js'
import { keyOf, rowOf, type Row, type Where } from '../../schema/catalog/row.js'
import type { Context } from '../../schema/declarations/context.js'
import { matchingAll, readFilters, type Filters } from '../filters/filters.js'
import { permit } from '../permit.js'
import { selectRecords, type StoredRecord } from '../read.js'
import { totalOf, type Total } from './count.js'
import { leaders } from './leaders.js'
import { orderBy, orderFor, type Order } from './order.js'
import { both, lookUpSearch, matchingSearch, searchAlone } from './search.js'

/** Which rows a list holds. */
export interface Criteria {
  filters?: Filters
  q?: string
  /** A further condition that holds wherever these do. */
  within?: Where
}

export interface ListRequest extends Criteria, Partial<Order> {
  page: number
  perPage: number
  /** A further condition, such as a picker's. */
  where?: Where
  /** Reads only these, the key and the title. */
  fields?: Field[]
  /** Never estimates the total. */
  isExact?: boolean
}

export interface ListPage extends Order, Omit<Total, 'byKey'> {
  records: StoredRecord[]
}

interface Rows extends Pick<ListRequest, 'fields'> {
  where: Where
  /** More than `NEAR` rows match, and their keys are not known. */
  isMany: boolean
  /** `where` leaves no row out. */
  isWhole: boolean
}

interface Stretch extends Order {
  offset: number
  limit: number
}

// Up to this many rows are quicker to pass over than to avoid.
const NEAR = 1000

export function listRecords(
  context: Context,
  model: Model,
  request: ListRequest,
): Promise<ListPage> {
  const offset = (request.page - 1) * request.perPage
  const stretch = { ...orderFor(model, request), offset, limit: request.perPage }
  if (offset <= NEAR) return readPage(context, model, request, stretch)
  // A page that is placed by the total must see the rows that the total counted.
  return context.db.transaction(async (db) => {
    await db.execute(sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY`)
    return readPage({ ...context, db }, model, request, stretch)
  })
}

async function readPage(
  context: Context,
  model: Model,
  request: ListRequest,
  stretch: Stretch,
): Promise<ListPage> {
  const { sortBy, direction, offset, limit } = stretch
  const { filters = {}, q, where: further, fields, isExact = false } = request
  const matches = await matchingNow(context, model, request)
  const where: Where = further ? (row) => allOf([matches(row), further(row)]) : matches
  const isWhole =
    !q &&
    !further &&
    !model.scope &&
    !request.within &&
    Object.keys(filters).length === 0 &&
    !model.declaration.hideWhen?.length
  const isCostly = !q && matches.isComputed === true
  let counted = await totalOf(context, model, where, { isWhole, isExact, isCostly })
  if (counted.totalIsEstimate && offset > counted.total / 2) {
    counted = await totalOf(context, model, where, { isWhole, isExact: true, isCostly })
  }
  const { total, totalIsEstimate, byKey } = counted
  const read = (part: Stretch): Promise<StoredRecord[]> =>
    readStretch(
      context,
      model,
      { where: byKey ?? where, isMany: total > NEAR && !byKey, isWhole, fields },
      part,
    )
  const isFar = !totalIsEstimate && offset > Math.max(NEAR, total / 2)
  const records = isFar ? (await read(mirrored(stretch, total))).reverse() : await read(stretch)
  const endsHere = totalIsEstimate && records.length > 0 && records.length < limit
  const ending = endsHere && { total: offset + records.length, totalIsEstimate: false }
  return { sortBy, direction, records, total, totalIsEstimate, ...ending }
}

/** The same rows, counted from the other end. */
function mirrored({ sortBy, direction, offset, limit }: Stretch, total: number): Stretch {
  return {
    sortBy,
    direction: direction === 'asc' ? 'desc' : 'asc',
    offset: Math.max(total - offset - limit, 0),
    limit: Math.max(Math.min(limit, total - offset), 0),
  }
}

async function readStretch(
  context: Context,
  model: Model,
  { where: all, isMany, isWhole, fields }: Rows,
  { offset, limit, ...order }: Stretch,
): Promise<StoredRecord[]> {
  const wanted = { ...order, count: offset + limit, isWhole }
  const where = isMany ? await leaders(context, model, all, wanted) : all
  const sorted = (row: Row): Sql => orderBy(context, row, order)
  const cut = (row: Row): Sql => sql`${sorted(row)} LIMIT ${limit} OFFSET ${offset}`
  const passesMany =
    offset > NEAR || (isMany && model.fields.get(order.sortBy)?.kind === 'computed')
  if (!passesMany || model.isView)
    return selectRecords(context, model, { where, fields, rest: cut })
  // Passing over keys alone needs only an index, or a narrow sort.
  const inner = rowOf(model, 1)
  const keys = sql`SELECT ${keyOf(inner)} FROM ${inner.source} WHERE ${where(inner)} ${cut(inner)}`
  return selectRecords(context, model, {
    where: (row) => sql`(${keyOf(row)}) IN (${keys})`,
    fields,
    rest: sorted,
  })
}

/** For a condition that is used at once, this is the quicker form of `matching`. */
export async function matchingNow(
  context: Context,
  model: Model,
  { filters, q = '', within }: Criteria,
): Promise<Where> {
  const filtered = matching(context, model, { filters, within })
  const isAlone = !within && Object.keys(filters ?? {}).length === 0
  if (isAlone) return searchAlone(context, model, q, filtered)
  return both(filtered, await lookUpSearch(context, model, q))
}

export function matching(
  context: Context,
  model: Model,
  { filters = {}, q = '', within }: Criteria,
): Where {
  permit(context, model, 'viewer')
  const filtered = matchingAll(context, model, readFilters(context, model, filters))
  const found = matchingSearch(context, model, q)
  return both(within ? both(filtered, within) : filtered, found)
}
