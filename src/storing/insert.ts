// Two ways to add rows. The rows of one call name the same columns, and their keys come back in order.
import { Refusal } from '../base/refusal.js'
import { empty, identifier, join, sql } from '../database/sql.js'
import type { Column, Model } from '../schema/catalog/model.js'
import { rowOf } from '../schema/catalog/row.js'
import type { Writing } from '../schema/declarations/context.js'
import type { Values } from '../schema/declarations/description.js'
import { withKeysOf } from '../values/ids.js'
import { forPrisma, fromPrisma, inexactPart } from '../values/to-prisma.js'
import { givenRows, givenValue, listOf } from './given-rows.js'
import type { Delegate } from './prisma-client.js'
import { withPrisma } from './prisma.js'
import {
  columnsIn,
  returnedKey,
  returningKey,
  setColumns,
  STAMP,
  stampedColumns,
  type Returned,
} from './set-columns.js'
import { cannotGive } from './violations.js'

// The defaults that Prisma Client makes. The database knows the others.
const CLIENT_GENERATORS = ['cuid', 'uuid', 'nanoid', 'ulid']

export function needsPrisma(model: Model, row: Values): boolean {
  return [...model.columns.values()].some(
    ({ name, generator = '' }) => CLIENT_GENERATORS.includes(generator) && !(name in row),
  )
}

/** Prisma refuses a row without it, where the database may still fill it in. */
export function lackingColumn(model: Model, row: Values): Column | undefined {
  return [...model.columns.values()].find(
    ({ name, nullable, hasDefault, isList }) =>
      !nullable && !hasDefault && !isList && (row[name] ?? null) === null,
  )
}

/** A value that Prisma would round is set again afterwards. */
export async function insertByPrisma(
  context: Writing,
  model: Model,
  rows: Values[],
): Promise<Values[]> {
  const lacking = lackingColumn(model, rows[0] ?? {})
  if (lacking) throw new Refusal(cannotGive(lacking.columnName))
  const data = rows.map((row) => forPrisma(model, row))
  const select = Object.fromEntries(model.key.map(({ name }) => [name, true]))
  const made = await prisma(context, model, (table) => table.createManyAndReturn({ data, select }))
  const keys = complete(rows, made).map((row): Values =>
    Object.fromEntries(
      model.key.map((column) => [column.name, fromPrisma(column, row[column.name])]),
    ),
  )
  for (const [index, key] of keys.entries()) {
    const inexact = inexactPart(model, rows[index] ?? {})
    if (!inexact) continue
    await setColumns(context, model, withKeysOf(model, [key]), inexact)
    Object.assign(key, inexact)
  }
  return keys
}

export function prisma<Result>(
  { db, catalog: { datamodel } }: Writing,
  { name, schemaName }: Model,
  work: (table: Delegate) => PromiseLike<Result>,
): Promise<Result> {
  return withPrisma(db, { datamodel, model: name, defaultSchema: schemaName }, work)
}

export async function insertBySql(
  { db }: Writing,
  model: Model,
  rows: Values[],
): Promise<Values[]> {
  const [first = {}] = rows
  const [columns, stamped] = [columnsIn(model, first), stampedColumns(model, first)]
  const names = [...columns, ...stamped].map(({ columnName }) => identifier(columnName))
  const values = [...columns.map(givenValue), ...stamped.map(() => STAMP)]
  const source =
    columns.length > 0
      ? givenRows(columns.map((column) => listOf(column, rows)))
      : sql`generate_series(1, ${rows.length}::int)`
  const row = rowOf(model)
  const made = await db.query<Returned>(sql`
    INSERT INTO ${model.table} AS ${row.alias} ${names.length > 0 ? sql`(${join(names)})` : empty}
    OVERRIDING SYSTEM VALUE SELECT ${values.length > 0 ? join(values) : empty} FROM ${source}
    ${returningKey(model)}`)
  return complete(rows, made).map((each) => returnedKey(model, each))
}

function complete<Made>(rows: Values[], made: Made[]): Made[] {
  if (made.length !== rows.length) throw new Refusal('A trigger kept this row from being added.')
  return made
}
