import type { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { Refusal } from '../base/refusal.js'
import type { Transaction } from '../database/queryable.js'
import { identifier, join, sql, type Sql } from '../database/sql.js'
import { countRecords } from '../reading/lists/count.js'
import { matchingNow, type Criteria } from '../reading/lists/list.js'
import { orderBy, type Order } from '../reading/lists/order.js'
import type { Model } from '../schema/catalog/model.js'
import { rowOf, type Row } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { exportColumns, valuesOf } from './columns.js'
import type { Batches, ExportColumn, StoredBatches } from './columns.js'
import { csvChunks, csvSelects } from './csv.js'
import { jsonChunks } from './json.js'
import { labelledColumns, type Labelled } from './labelled.js'

export const FORMATS = ['csv', 'xlsx', 'json'] as const
export type Format = (typeof FORMATS)[number]

export interface ExportRequest extends Criteria {
  format: Format
  /** Without it, the order of the key. */
  order?: Order
  /** Starts CSV with a byte-order mark, without which Excel does not read it as UTF-8. */
  marksEncoding?: boolean
  /** These columns in staff's words, in place of every field by its name. */
  labelled?: Labelled
}

const MOST_IN_WORKBOOK = 1_048_575
const BATCH_BYTES = 250_000
const MOST_IN_BATCH = 1000
const PARTS_OF_BATCH = 8
// The memory is for the titles that PostgreSQL remembers.
const FOR_ALL_ROWS = sql`SET LOCAL cursor_tuple_fraction = 1; SET LOCAL work_mem = '32MB'`

/**
 * Streams from one snapshot, no faster than the destination takes it, and stops when that closes.
 * `open` is called once the first rows are read, so a refusal comes before any output.
 */
export async function exportRecords(
  context: Context,
  model: Model,
  request: ExportRequest,
  open: () => Writable,
): Promise<void> {
  const { format, order = { sortBy: '', direction: 'asc' } } = request
  const where = await matchingNow(context, model, request)
  const row = rowOf(model)
  // A subquery is worked out once, and not for each row.
  const once = {
    ...context,
    now: sql`(SELECT ${context.now})`,
    today: sql`(SELECT ${context.today})`,
  }
  const columns = request.labelled
    ? labelledColumns(once, row, request.labelled)
    : exportColumns(once, row)
  await context.db.transaction(async (db) => {
    await db.execute(sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY`)
    if (format === 'xlsx') checkFits(await countRecords({ ...context, db }, model, where))
    await db.execute(FOR_ALL_ROWS)
    const read = async (): Promise<StoredBatches> => {
      await db.execute(sql`
        DECLARE export NO SCROLL CURSOR FOR ${selecting(row, columns, format)}
        WHERE ${where({ ...row, reach: 'all' })} ${orderBy(context, row, order)}`)
      return batchesOf(db, await fetchRows(db, 1))
    }
    const stored = await read()
    if (format === 'csv') return pipeline(csvChunks(columns, stored, request.marksEncoding), open())
    const batches = valuesOf(columns, stored)
    if (format === 'json') return pipeline(jsonChunks(columns, batches), open())
    const { writeXlsx } = await import('./xlsx.js')
    const { timeZone } = context
    const readAgain = async (): Promise<Batches> => {
      await db.execute(sql`CLOSE export`)
      return valuesOf(columns, await read())
    }
    return writeXlsx({ name: model.pluralLabel, columns, batches, readAgain, timeZone }, open())
  })
}

/** As a join, a lookup is made once for each reference, and not for each row. */
function selecting(row: Row, columns: ExportColumn[], format: Format): Sql {
  const lookups: Sql[] = []
  const joined = columns.map((column) => {
    if (!column.isLookup) return column
    const alias = identifier(`_lookup${lookups.length}`)
    lookups.push(
      sql`LEFT JOIN LATERAL (SELECT ${column.select} AS _value OFFSET 0) ${alias} ON TRUE`,
    )
    return { ...column, select: sql`${alias}._value` }
  })
  const selects = format === 'csv' ? csvSelects(joined) : joined.map(({ select }) => select)
  return sql`SELECT ${join([...selects, sql`NULL`])} FROM ${join([row.source, ...lookups], ' ')}`
}

function checkFits(count: number): void {
  if (count <= MOST_IN_WORKBOOK) return
  throw new Refusal(
    `A workbook holds ${MOST_IN_WORKBOOK.toLocaleString('en')} rows, and this list has ${count.toLocaleString('en')}. Filter it, or export CSV.`,
  )
}

/**
 * Batches grow while rows are small, so that memory stays flat when rows hold files. PostgreSQL
 * works on the next one while this one is written.
 */
async function* batchesOf(db: Transaction, first: unknown[][]): StoredBatches {
  for (let rows = first; rows.length > 0;) {
    let bytes = 1
    for (const row of rows) for (const cell of row) bytes += sizeOf(cell)
    const fitting = Math.ceil((rows.length * BATCH_BYTES) / bytes)
    const next = fetchRows(db, Math.min(fitting, rows.length * 4, MOST_IN_BATCH))
    // A reader who leaves never asks for it.
    next.catch(() => undefined)
    yield rows
    rows = await next
  }
}

function sizeOf(cell: unknown): number {
  if (typeof cell === 'string') return cell.length
  return cell !== null && typeof cell === 'object' ? String(cell).length : 4
}

/** PostgreSQL sends no row of a FETCH until it has them all, so it gets several, and has no pause. */
async function fetchRows({ client }: Transaction, count: number): Promise<unknown[][]> {
  const parts = Math.min(count, PARTS_OF_BATCH)
  const text = `FETCH ${Math.ceil(count / parts)} FROM export;`.repeat(parts)
  const results = [await client.query<unknown[]>({ text, rowMode: 'array' })].flat()
  return results.flatMap(({ rows }) => rows)
}

/** The reader of an export has left, which is no failure. */
export function isReaderGone(error: unknown): boolean {
  const { code = '' } = error as { code?: string }
  return /^(EPIPE|ERR_STREAM_(PREMATURE_CLOSE|DESTROYED|UNABLE_TO_PIPE))$/.test(code)
}
