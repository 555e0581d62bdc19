import type { Context } from '../context.js'
import { identifier, join, sql, type Sql } from '../database/sql.js'
import type { Values } from '../schema/description.js'
import type { Column, Model } from '../schema/model.js'
import { rowOf, type Where } from '../schema/row.js'
import { castOf, toStored } from '../values/stored.js'

/** What Prisma would write for `@updatedAt`. */
export const STAMP = sql`date_trunc('milliseconds', clock_timestamp())`

/** Sets the same values on any number of rows, exactly as given. Gives how many there were. */
export function setColumns(
  { db }: Context,
  model: Model,
  where: Where,
  changes: Values,
): Promise<number> {
  const row = rowOf(model)
  const sets = columnsIn(model, changes).map((column) => {
    const value = toStored(column, changes[column.name] ?? null)
    return sql`${identifier(column.columnName)} = ${value}::${castOf(column)}`
  })
  return db.execute(sql`
    UPDATE ${row.source} SET ${join([...sets, ...stamps(model, changes)])} WHERE ${where(row)}`)
}

/** The values may also hold references and links. */
export function columnsIn(model: Model, values: Values): Column[] {
  return Object.keys(values).flatMap((name) => model.columns.get(name) ?? [])
}

/** For the SET of a statement that bypasses Prisma. */
export function stamps(model: Model, changes: Values = {}): Sql[] {
  return stampedColumns(model, changes).map(
    ({ columnName }) => sql`${identifier(columnName)} = ${STAMP}`,
  )
}

export function stampedColumns(model: Model, changes: Values): Column[] {
  return [...model.columns.values()].filter(
    ({ name, isUpdatedAt }) => isUpdatedAt && changes[name] === undefined,
  )
}
