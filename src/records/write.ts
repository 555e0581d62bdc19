import type { Context } from '../context.js'
import type { Transaction } from '../database/connection.js'
import type { Delegate } from '../database/prisma-client.js'
import { withPrisma } from '../database/prisma.js'
import { identifier, join, sql, type Sql } from '../database/sql.js'
import type { Scalar, Value, Values } from '../schema/description.js'
import type { Column, Links, Model } from '../schema/model.js'
import { columnOf, modelNamed, rowOf, type Where } from '../schema/row.js'
import { castOf, toStored } from '../values/stored.js'
import { fromPrisma, survivesPrisma, toPrisma } from '../values/to-prisma.js'
import { withIds, withKeysOf } from './ids.js'

export type Writing = Context & { db: Transaction }

/** Writes one row through Prisma Client, which owns `cuid()` and `@updatedAt`. Gives its key. */
export async function writeRow(
  context: Writing,
  model: Model,
  changes: Values,
  before?: Values,
): Promise<Values> {
  const entries = columnEntries(model, changes)
  const data = Object.fromEntries(
    entries.map(([column, value]) => [column.name, toPrisma(column, value)]),
  )
  const select = Object.fromEntries(model.key.map(({ name }) => [name, true]))
  let key = before ?? {}
  if (before && !model.key.every((column) => survivesPrisma(column, before[column.name] ?? null))) {
    await setColumns(context, model, withKeysOf(model, [before]), changes)
  } else if (!before || entries.length > 0) {
    const written = await prisma(context, model, (delegate) =>
      before
        ? delegate.update({ where: whereKey(model, before), data, select })
        : delegate.create({ data, select }),
    )
    key = Object.fromEntries(
      model.key.map((column) => [column.name, fromPrisma(column, written[column.name])]),
    )
    const inexact = entries.filter(([column, value]) => !survivesPrisma(column, value))
    const exact = Object.fromEntries(inexact.map(([column, value]) => [column.name, value]))
    if (inexact.length > 0) await setColumns(context, model, withKeysOf(model, [key]), exact)
    key = { ...key, ...exact }
  }
  for (const field of model.fields.values()) {
    const ids = changes[field.name]
    if (field.kind === 'links' && Array.isArray(ids))
      await setLinks(context, field, key[model.keyName] as Scalar, ids)
  }
  return key
}

function columnEntries(model: Model, changes: Values): [Column, Value][] {
  return Object.entries(changes).flatMap(([name, value]): [Column, Value][] => {
    const column = model.columns.get(name)
    return column ? [[column, value]] : []
  })
}

export function prisma<Result>(
  { db, catalog }: Writing,
  model: Model,
  work: (delegate: Delegate) => PromiseLike<Result>,
): Promise<Result> {
  return withPrisma(
    db,
    { datamodel: catalog.datamodel, model: model.name, defaultSchema: model.schemaName },
    work,
  )
}

function whereKey(model: Model, values: Values): Record<string, unknown> {
  const key = Object.fromEntries(
    model.key.map((column) => [column.name, toPrisma(column, values[column.name] ?? null)]),
  )
  return model.key.length === 1 ? key : { [model.keyName]: key }
}

/** Sets the same values on any number of rows, exactly as given. Gives how many there were. */
export function setColumns(
  { db }: Context,
  model: Model,
  where: Where,
  changes: Values,
): Promise<number> {
  const row = rowOf(model)
  const given = columnEntries(model, changes).map(
    ([column, value]) =>
      sql`${identifier(column.columnName)} = ${toStored(column, value)}::${castOf(column)}`,
  )
  return db.execute(
    sql`UPDATE ${row.source} SET ${join([...given, ...stamps(model, changes)])} WHERE ${where(row)}`,
  )
}

/** What Prisma would do for `@updatedAt`, for a statement that bypasses it. */
export function stamps(model: Model, changes: Values = {}): Sql[] {
  return [...model.columns.values()]
    .filter((column) => column.isUpdatedAt && changes[column.name] === undefined)
    .map(
      (column) =>
        sql`${identifier(column.columnName)} = date_trunc('milliseconds', clock_timestamp())`,
    )
}

async function setLinks(
  { db, catalog }: Context,
  links: Links,
  own: Scalar,
  ids: Scalar[],
): Promise<void> {
  const target = rowOf(modelNamed(catalog, links.target))
  const [ownColumn, targetColumn] = [identifier(links.ownColumn), identifier(links.targetColumn)]
  const [key] = target.model.key.map((column) => columnOf(target, column))
  const wanted = sql`FROM ${target.source} WHERE ${withIds(target.model, ids.map(String))(target)}`
  await db.execute(sql`
    DELETE FROM ${links.joinTable}
    WHERE ${ownColumn} = ${own} AND ${targetColumn} NOT IN (SELECT ${key} ${wanted})`)
  await db.execute(sql`
    INSERT INTO ${links.joinTable} (${ownColumn}, ${targetColumn}) SELECT ${own}, ${key} ${wanted}
    ON CONFLICT DO NOTHING`)
}
