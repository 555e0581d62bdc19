import { log } from '../base/log.js'
import type { Transaction } from '../database/queryable.js'
import { raw, sql } from '../database/sql.js'
import type { Table } from './tables.js'

interface Index {
  name: string
  table: string
  keys: string
  predicate: string | null
  /** Without the predicate. */
  definition: string
  comment: string
}

const UNIQUE_VIOLATION = '23505'

/**
 * Servers differ in which names are the same in any case: under the locale C, "Ärzte" and "ärzte"
 * are two. Such twins are loaded, and the later ones stay outside the index that would refuse them.
 */
export async function sparingTwins<Result>(
  tx: Transaction,
  tables: Table[],
  load: () => Promise<Result>,
): Promise<Result> {
  const indexes = await tx.query<Index>(sql`
    SELECT indexrelid::regclass::text AS name, indrelid::regclass::text AS table,
      (SELECT string_agg(pg_get_indexdef(indexrelid, n, FALSE), ', ') FROM generate_series(1, indnkeyatts) n) AS keys,
      pg_get_expr(indpred, indrelid) AS predicate,
      split_part(pg_get_indexdef(indexrelid), ' WHERE ', 1) AS definition,
      quote_nullable(obj_description(indexrelid, 'pg_class')) AS comment
    FROM pg_index
    WHERE indisunique AND indrelid = ANY(${tables.map(({ name }) => name)}::regclass[])
      AND pg_get_expr(indexprs, indrelid) LIKE '%lower(%'`)
  for (const { name } of indexes) await tx.execute(raw(`DROP INDEX ${name}`))
  const result = await load()
  for (const index of indexes) {
    await tx
      .transaction(() => create(tx, index, []))
      .catch(async (error: { code?: string }) => {
        if (error.code !== UNIQUE_VIOLATION) throw error
        const ids = await twinsIn(tx, index)
        await create(tx, index, [`id NOT IN (${ids.join(', ')})`])
        log.warn(
          { table: index.table, ids },
          'These rows repeat another in all but case: rename them',
        )
      })
  }
  return result
}

async function create(tx: Transaction, index: Index, more: string[]): Promise<void> {
  const conditions = [...(index.predicate ? [index.predicate] : []), ...more].join(' AND ')
  await tx.execute(raw(index.definition + (conditions && ` WHERE ${conditions}`)))
  await tx.execute(raw(`COMMENT ON INDEX ${index.name} IS ${index.comment}`))
}

async function twinsIn(tx: Transaction, { table, keys, predicate }: Index): Promise<number[]> {
  const rows = await tx.query<{ id: number }>(
    raw(`SELECT id FROM (
      SELECT id, row_number() OVER (PARTITION BY ${keys} ORDER BY id) AS place FROM ${table}
      WHERE ${predicate ?? 'TRUE'} AND ROW(${keys}) IS NOT NULL) ranked WHERE place > 1 ORDER BY id`),
  )
  return rows.map(({ id }) => Number(id))
}
