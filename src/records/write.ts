import type { Context } from '../context.js'
import type { Transaction } from '../database/connection.js'
import type { Delegate } from '../database/prisma-client.js'
import { withPrisma } from '../database/prisma.js'
import { identifier, join, sql, type Sql } from '../database/sql.js'
import type { Scalar, Value, Values } from '../schema/description.js'
import type { Column, Model } from '../schema/model.js'
import { columnOf, rowOf, type Where } from '../schema/row.js'
import { asText, castOf, scalarFromStored, toStored } from '../values/stored.js'
import { fromPrisma, survivesPrisma, toPrisma } from '../values/to-prisma.js'
import { withKeysOf } from './ids.js'
import { setLinks } from './links.js'

export type Writing = Context & { db: Transaction }

// The defaults that Prisma Client makes. The database knows the others.
const CLIENT_GENERATORS = ['cuid', 'uuid', 'nanoid', 'ulid']

/** Writes one row with its links, and gives its key. */
export async function writeRow(
  context: Writing,
  model: Model,
  changes: Values,
  before?: Values,
): Promise<Values> {
  if (before) await updateRow(context, model, changes, before)
  const key = before ?? (await insertRow(context, model, changes))
  for (const field of model.fields.values()) {
    const ids = changes[field.name]
    if (field.kind === 'links' && Array.isArray(ids))
      await setLinks(context, field, key[model.keyName] as Scalar, ids)
  }
  return key
}

/** Prisma Client writes whatever it can carry exactly, and SQL the rest. */
async function updateRow(
  context: Writing,
  model: Model,
  changes: Values,
  before: Values,
): Promise<void> {
  if (columnEntries(model, changes).length === 0) return
  const key = Object.fromEntries(model.key.map(({ name }) => [name, before[name] ?? null]))
  if (inexactPart(model, { ...key, ...changes })) {
    await setColumns(context, model, withKeysOf(model, [key]), changes)
    return
  }
  const where =
    model.key.length === 1 ? forPrisma(model, key) : { [model.keyName]: forPrisma(model, key) }
  const data = forPrisma(model, changes)
  await prisma(context, model, (rows) => rows.update({ where, data, select: keySelection(model) }))
}

async function insertRow(context: Writing, model: Model, changes: Values): Promise<Values> {
  const inexact = inexactPart(model, changes)
  const needsClient = [...model.columns.values()].some(
    ({ name, generator = '' }) => CLIENT_GENERATORS.includes(generator) && !(name in changes),
  )
  if (inexact && !needsClient) return insertExactly(context, model, changes)
  const data = forPrisma(model, changes)
  const row = await prisma(context, model, (rows) =>
    rows.create({ data, select: keySelection(model) }),
  )
  const key = Object.fromEntries(
    model.key.map((column) => [column.name, fromPrisma(column, row[column.name])]),
  )
  if (inexact) await setColumns(context, model, withKeysOf(model, [key]), inexact)
  return { ...key, ...inexact }
}

async function insertExactly({ db }: Writing, model: Model, changes: Values): Promise<Values> {
  const row = rowOf(model)
  const all = [...givenValues(model, changes), ...stampValues(model, changes)]
  const [found] = await db.query<{ key: string[] }>(sql`
    INSERT INTO ${model.table} AS ${row.alias} (${join(all.map(([name]) => name))})
    VALUES (${join(all.map(([, value]) => value))})
    RETURNING ARRAY[${join(model.key.map((column) => asText(column, columnOf(row, column))))}] AS key`)
  return Object.fromEntries(
    model.key.map((column, index) => [
      column.name,
      scalarFromStored(column, found?.key[index] ?? null),
    ]),
  )
}

function inexactPart(model: Model, values: Values): Values | undefined {
  const entries = columnEntries(model, values).filter((entry) => !survivesPrisma(...entry))
  if (entries.length === 0) return undefined
  return Object.fromEntries(entries.map(([{ name }, value]) => [name, value]))
}

function forPrisma(model: Model, values: Values): Record<string, unknown> {
  return Object.fromEntries(
    columnEntries(model, values).map((entry) => [entry[0].name, toPrisma(...entry)]),
  )
}

function keySelection(model: Model): Record<string, true> {
  return Object.fromEntries(model.key.map(({ name }) => [name, true]))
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

/** Sets the same values on any number of rows, exactly as given. Gives how many there were. */
export function setColumns(
  { db }: Context,
  model: Model,
  where: Where,
  changes: Values,
): Promise<number> {
  const row = rowOf(model)
  const sets = [...givenValues(model, changes), ...stampValues(model, changes)].map(assignment)
  return db.execute(sql`UPDATE ${row.source} SET ${join(sets)} WHERE ${where(row)}`)
}

/** What Prisma would do for `@updatedAt`, for a statement that bypasses it. */
export function stamps(model: Model, changes: Values = {}): Sql[] {
  return stampValues(model, changes).map(assignment)
}

function assignment([name, value]: [Sql, Sql]): Sql {
  return sql`${name} = ${value}`
}

function givenValues(model: Model, changes: Values): [name: Sql, value: Sql][] {
  return columnEntries(model, changes).map(([column, value]) => [
    identifier(column.columnName),
    sql`${toStored(column, value)}::${castOf(column)}`,
  ])
}

function stampValues(model: Model, changes: Values): [name: Sql, value: Sql][] {
  return [...model.columns.values()]
    .filter((column) => column.isUpdatedAt && changes[column.name] === undefined)
    .map((column) => [
      identifier(column.columnName),
      sql`date_trunc('milliseconds', clock_timestamp())`,
    ])
}
