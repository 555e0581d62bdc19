// Many rows in one statement. Values travel as text, so none is rounded on the way.
import { empty, identifier, join, raw, sql, type Sql } from '../database/sql.js'
import { setLinks } from '../records/links.js'
import { prisma, stamps, writeRow, type Writing } from '../records/write.js'
import { Refusal } from '../refusal.js'
import type { Scalar, Value, Values } from '../schema/description.js'
import type { Column, Model } from '../schema/model.js'
import { columnOf, rowOf } from '../schema/row.js'
import { asText, castOf, scalarFromStored, toStored } from '../values/stored.js'
import { fromPrisma, survivesPrisma, toPrisma } from '../values/to-prisma.js'
import { advanceSequence } from './sequences.js'

export interface Write {
  changes: Values
  before?: Values
  /** Set by the write. */
  key?: Values
}

const MADE_BY_PRISMA = /^(cuid|uuid|nanoid|ulid)$/

export async function writeRows(context: Writing, model: Model, writes: Write[]): Promise<void> {
  for (const { columns, alike, isNew } of groupsOf(model, writes)) {
    if (!isNew) await update(context, model, columns, alike)
    else if (needsPrisma(model, columns)) await insertByPrisma(context, model, columns, alike)
    else await insert(context, model, columns, alike)
    const numbered = columns.filter(({ generator }) => generator === 'autoincrement')
    for (const column of numbered) await advanceSequence(context, model, column)
  }
  for (const field of model.fields.values()) {
    if (field.kind !== 'links') continue
    for (const { changes, before, key } of writes) {
      const ids = changes[field.name]
      if (!Array.isArray(ids) || (!before && ids.length === 0)) continue
      await setLinks(context, field, key?.[model.keyName] as Scalar, ids)
    }
  }
}

interface Group {
  columns: Column[]
  isNew: boolean
  alike: Write[]
}

/** Updates come first, since they may free a unique value that a new row takes. */
function groupsOf(model: Model, writes: Write[]): Group[] {
  const groups = new Map<string, Group>()
  for (const write of writes) {
    const names = Object.keys(write.changes)
    const shape = `${!write.before} ${names.join()}`
    if (groups.get(shape)?.alike.push(write)) continue
    const columns = names.flatMap((name) => model.columns.get(name) ?? [])
    groups.set(shape, { columns, isNew: !write.before, alike: [write] })
  }
  return [...groups.values()].sort((one, other) => Number(one.isNew) - Number(other.isNew))
}

async function update(
  { db }: Writing,
  model: Model,
  columns: Column[],
  writes: Write[],
): Promise<void> {
  for (const write of writes) write.key = write.before
  if (columns.length === 0) return
  const row = rowOf(model)
  const lists = [
    ...columns.map((column) => listOf(column, writes, 'changes')),
    ...model.key.map((column) => listOf(column, writes, 'key')),
  ]
  const sets = columns.map(
    (column, at) => sql`${identifier(column.columnName)} = ${given(column, at)}`,
  )
  const isSame = model.key.map(
    (column, at) => sql`${columnOf(row, column)} = ${given(column, columns.length + at)}`,
  )
  await db.execute(sql`
    UPDATE ${row.source} SET ${join([...sets, ...stamps(model, writes[0]?.changes)])}
    FROM ${rowsFrom(lists)} WHERE ${join(isSame, ' AND ')}`)
}

function needsPrisma(model: Model, given: Column[]): boolean {
  return [...model.columns.values()].some(
    (column) => MADE_BY_PRISMA.test(column.generator ?? '') && !given.includes(column),
  )
}

/** Prisma Client owns `cuid()` and its like. A row with a value that it would round goes alone. */
async function insertByPrisma(
  context: Writing,
  model: Model,
  columns: Column[],
  writes: Write[],
): Promise<void> {
  const together: Write[] = []
  const valuesOf = (
    { changes }: Write,
    convert: (column: Column, value: Value) => unknown,
  ): Values =>
    Object.fromEntries(
      columns.map((column) => [
        column.name,
        convert(column, changes[column.name] ?? null) as Value,
      ]),
    )
  for (const write of writes) {
    if (Object.values(valuesOf(write, survivesPrisma)).every(Boolean)) together.push(write)
    else
      write.key = await writeRow(
        context,
        model,
        valuesOf(write, (_column, value) => value),
      )
  }
  if (together.length === 0) return
  const data = together.map((write) => valuesOf(write, toPrisma))
  const select = Object.fromEntries(model.key.map(({ name }) => [name, true]))
  const made = await prisma(context, model, (table) => table.createManyAndReturn({ data, select }))
  setKeys(model, together, made, (record, column) => fromPrisma(column, record[column.name]))
}

async function insert(
  { db }: Writing,
  model: Model,
  columns: Column[],
  writes: Write[],
): Promise<void> {
  const row = rowOf(model)
  const stamped = [...model.columns.values()].filter(
    (column) => column.isUpdatedAt && !columns.includes(column),
  )
  const names = [...columns, ...stamped].map(({ columnName }) => identifier(columnName))
  const values = [
    ...columns.map(given),
    ...stamped.map(() => sql`date_trunc('milliseconds', clock_timestamp())`),
  ]
  const source =
    columns.length > 0
      ? rowsFrom(columns.map((column) => listOf(column, writes, 'changes')))
      : sql`generate_series(1, ${writes.length}::int)`
  const key = model.key.map((column) => asText(column, columnOf(row, column)))
  const made = await db.query<{ key: string[] }>(sql`
    INSERT INTO ${model.table} AS ${row.alias} ${names.length > 0 ? sql`(${join(names)})` : empty}
    OVERRIDING SYSTEM VALUE SELECT ${values.length > 0 ? join(values) : empty} FROM ${source}
    RETURNING json_build_array(${join(key)}) AS key`)
  setKeys(model, writes, made, (record, column, at) =>
    scalarFromStored(column, record.key[at] ?? null),
  )
}

function setKeys<Made>(
  model: Model,
  writes: Write[],
  made: Made[],
  read: (record: Made, column: Column, at: number) => Scalar,
): void {
  if (made.length !== writes.length) throw new Refusal('A trigger kept this row from being added.')
  made.forEach((record, index) => {
    const key: Values = {}
    model.key.forEach((column, at) => (key[column.name] = read(record, column, at)))
    writes[index]!.key = key
  })
}

function listOf(column: Column, writes: Write[], part: 'changes' | 'key'): (string | null)[] {
  return writes.map((write) => literalOf(column, write[part]?.[column.name] ?? null))
}

/** The text that a cast to the column's type reads, for a list too. */
export function literalOf(column: Column, value: Value): string | null {
  const item = (text: string | null): string =>
    text === null ? 'NULL' : `"${text.replace(/["\\]/g, '\\$&')}"`
  const text = toStored(column, value)
  return Array.isArray(text) ? `{${text.map(item).join()}}` : text
}

function rowsFrom(lists: (string | null)[][]): Sql {
  const names = raw(lists.map((_, at) => `v${at}`).join())
  return sql`unnest(${join(lists.map((list) => sql`${list}::text[]`))}) _given (${names})`
}

function given(column: Column, at: number): Sql {
  return sql`_given.${raw(`v${at}`)}::${castOf(column)}`
}
