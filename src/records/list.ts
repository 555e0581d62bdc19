import type { Context } from '../context.js'
import { allOf, sql } from '../database/sql.js'
import type { Field, Model } from '../schema/model.js'
import { rowOf, type Where } from '../schema/row.js'
import { matchingAll, readFilters, type Filters } from './filters.js'
import { orderBy, orderFor, type Order } from './order.js'
import { permit } from './permit.js'
import { selectRecords, type StoredRecord } from './read.js'
import { matchingSearch } from './search.js'

/** Which rows a list holds. */
export interface Criteria {
  filters?: Filters
  q?: string
}

export interface ListRequest extends Criteria, Partial<Order> {
  page: number
  perPage: number
  /** A further condition, such as a picker's. */
  where?: Where
  fields?: Field[]
}

export interface ListPage extends Order {
  records: StoredRecord[]
  total: number
  totalIsEstimate: boolean
}

export async function listRecords(
  context: Context,
  model: Model,
  request: ListRequest,
): Promise<ListPage> {
  const matches = matching(context, model, request)
  const where: Where = (row) =>
    allOf([matches(row), ...(request.where ? [request.where(row)] : [])])
  const order = orderFor(model, request)
  const { page, perPage, fields } = request
  const records = await selectRecords(context, model, {
    where,
    fields,
    rest: (row) =>
      sql`${orderBy(context, row, order)} LIMIT ${perPage} OFFSET ${(page - 1) * perPage}`,
  })
  return {
    ...order,
    records,
    total: await countRecords(context, model, where),
    totalIsEstimate: false,
  }
}

export function matching(
  context: Context,
  model: Model,
  { filters = {}, q = '' }: Criteria,
): Where {
  permit(context, model, 'viewer')
  const filtered = matchingAll(context, readFilters(context, model, filters))
  const found = matchingSearch(context, model, q)
  return (row) => allOf([filtered(row), found(row)])
}

export async function countRecords({ db }: Context, model: Model, where: Where): Promise<number> {
  const row = rowOf(model)
  const [found] = await db.query<{ count: string }>(
    sql`SELECT count(*) FROM ${row.source} WHERE ${where(row)}`,
  )
  return Number(found?.count)
}
