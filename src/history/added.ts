// How records that were added together stand, to tell later whether anything was built on them.
import { identifier, join, sql, type Sql } from '../database/sql.js'
import { reachOfDelete, type Reached } from '../reading/reach.js'
import type { Model } from '../schema/catalog/model.js'
import { keyOf, rowOf } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { withIds } from '../values/ids.js'

/** The rows of one model that deleting the records would touch. */
export interface Standing {
  key: string
  model: string
  count: number
  /** Of the rows that would go. */
  digest: string | null
}

export interface Lot {
  model: string
  ids: string[]
  standings: Standing[]
}

export async function describeAdded(
  context: Context,
  added: { model: Model; ids: string[] }[],
): Promise<Lot[]> {
  const lots: Lot[] = []
  for (const { model, ids } of added) {
    const reach = await reachOfDelete(context, model, withIds(model, ids))
    const selects = reach.flatMap((entry) => [ofRows(entry), ...ofLinks(entry)])
    const standings = await context.db.query<Standing>(
      sql`SELECT * FROM (${join(selects, ' UNION ALL ')}) _all (key, model, count, digest) WHERE count > 0`,
    )
    lots.push({ model: model.name, ids, standings })
  }
  return lots
}

function ofRows({ model, effect, where }: Reached): Sql {
  const row = rowOf(model)
  const hash = effect === 'delete' ? sql`md5((${row.alias}.*)::text)` : sql`NULL::text`
  return sql`SELECT ${`${model.name} ${effect}`}::text, ${model.name}::text, count(*)::int,
      md5(string_agg(hash, '' ORDER BY hash))
    FROM (SELECT ${hash} AS hash FROM ${row.source} WHERE ${where(row)}) _rows`
}

function ofLinks({ model, effect, where }: Reached): Sql[] {
  const row = rowOf(model)
  return [...model.fields.values()].flatMap((field) =>
    field.kind === 'links' && effect === 'delete'
      ? sql`SELECT ${`${model.name}.${field.name}`}::text, ${field.target}::text, count(*)::int, NULL::text
          FROM ${field.joinTable}
          WHERE ${identifier(field.ownColumn)} IN (SELECT ${keyOf(row)} FROM ${row.source} WHERE ${where(row)})`
      : [],
  )
}
