// A record holds only the sizes of its files, so an edit of one reads what an undo will need.
import { sql, type Sql } from '../database/sql.js'
import type { ReplacedFiles } from '../reading/change.js'
import type { Column, Model } from '../schema/catalog/model.js'
import { columnOf, rowOf } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { Value, Values } from '../schema/declarations/description.js'
import { withIds } from '../values/ids.js'
import { UNDO_BYTES } from './limits.js'
import { keepsUndo } from './steps.js'

/** Call it before the write, and the function that it gives after. */
export async function noteFiles(
  context: Context,
  model: Model,
  id: string,
  changes: Values,
): Promise<() => Promise<ReplacedFiles>> {
  const old: [Column, Value | undefined][] = []
  for (const column of model.columns.values()) {
    if (column.type !== 'bytes' || changes[column.name] === undefined) continue
    old.push([column, keepsUndo(context) ? await contentOf(context, model, id, column) : undefined])
  }
  return async () => {
    const files: ReplacedFiles = {}
    for (const [column, content] of old) {
      files[column.name] = { content, digest: await digestOf(context, model, id, column) }
    }
    return files
  }
}

async function contentOf(
  context: Context,
  model: Model,
  id: string,
  column: Column,
): Promise<Value | undefined> {
  const items = await select<(Buffer | null)[] | null>(context, model, id, column, (value) => {
    const list = column.isList ? sql`coalesce(${value}, '{}')` : sql`ARRAY[${value}]`
    return sql`CASE WHEN (SELECT coalesce(sum(octet_length(_item)), 0) FROM unnest(${list}) _item) <= ${UNDO_BYTES} THEN ${list} END`
  })
  const texts = items?.map((item) => item?.toString('base64') ?? null)
  return column.isList ? texts : texts?.[0]
}

export function digestOf(
  context: Context,
  model: Model,
  id: string,
  column: Column,
): Promise<string | null> {
  return select(context, model, id, column, (value) => {
    const bytes = column.isList ? sql`array_send(${value})` : value
    return sql`encode(sha256(${bytes}), 'hex')`
  })
}

async function select<Result>(
  { db }: Context,
  model: Model,
  id: string,
  column: Column,
  expression: (value: Sql) => Sql,
): Promise<Result | null> {
  const row = rowOf(model)
  const [found] = await db.query<{ result: Result }>(sql`
    SELECT ${expression(columnOf(row, column))} AS result FROM ${row.source} WHERE ${withIds(model, [id])(row)}`)
  return found?.result ?? null
}
