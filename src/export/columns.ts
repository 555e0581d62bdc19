import { sql, type Sql } from '../database/sql.js'
import { inWords } from '../reading/titles.js'
import type { Column, ComputedField, Links, Model, Reference } from '../schema/catalog/model.js'
import { shownFields } from '../schema/catalog/presentation.js'
import {
  columnOf,
  columnsBehind,
  follow,
  keyOf,
  modelNamed,
  valueOf,
  type Row,
} from '../schema/catalog/row.js'
import { visible } from '../schema/catalog/visible.js'
import type { Context } from '../schema/declarations/context.js'
import type { Scalar, Value, ValueType } from '../schema/declarations/description.js'
import { idFrom, idParts, referenceValue } from '../values/ids.js'
import { asText, fromStored, type StoredText } from '../values/stored.js'

export interface ExportColumn {
  name: string
  type: ValueType
  select: Sql
  /** It follows a reference, so rows that share the reference can share the work. */
  isLookup?: boolean
  /** `read` changes nothing in how it is spelt. Words are never empty, and figures hold no comma either. */
  verbatim?: 'text' | 'words' | 'figures'
  read(stored: unknown): Value
}

/** A reference is its id, which an import reads back, and beside it `NAME.title` for people. */
export function exportColumns(context: Context, row: Row): ExportColumn[] {
  return shownFields(row.model).flatMap((field): ExportColumn[] => {
    if (field.kind === 'column' || field.kind === 'computed') {
      return [valueColumn(context, row, field)]
    }
    const title: ExportColumn = {
      name: `${field.name}.title`,
      type: 'text',
      select: unlessEmpty(row, field, inWords(context, row, field)),
      // Few rows share a reference to another row of their own table.
      isLookup: field.kind === 'reference' && field.target !== row.model.name,
      verbatim: 'words',
      read: (text) => text as Scalar,
    }
    const hasIds = field.kind === 'reference' || ownsLinks(context, row.model, field)
    return hasIds ? [idColumn(context, row, field), title] : [title]
  })
}

/** Spares the search for what an empty reference points to. */
function unlessEmpty(row: Row, field: Reference | Links, select: Sql): Sql {
  const optional = columnsBehind(field).find(({ nullable }) => nullable)
  return optional
    ? sql`CASE WHEN ${columnOf(row, optional)} IS NOT NULL THEN ${select} END`
    : select
}

export function valueColumn(
  context: Context,
  row: Row,
  field: Column | ComputedField,
): ExportColumn {
  const { name, type, isList } = field
  const value = valueOf(context, row, field)
  if (type !== 'bytes') {
    const read = (text: unknown): Value =>
      text === null ? null : fromStored(field, text as StoredText)
    const verbatim = verbatimOf(field)
    const select = (verbatim === 'figures' && figures(type, value)) || asText(field, value)
    return { name, type, select, verbatim, read }
  }
  const base64 = (bytes: Sql): Sql => sql`replace(encode(${bytes}, 'base64'), chr(10), '')`
  const select = isList
    ? sql`ARRAY(SELECT ${base64(sql`_item`)} FROM unnest(${value}) _item)`
    : base64(value)
  return { name, type, select, read: (text) => text as Value }
}

function verbatimOf({ kind, type, isList }: Column | ComputedField): ExportColumn['verbatim'] {
  if (isList) return undefined
  if (type === 'decimal' || type === 'date') return 'figures'
  if (type === 'boolean') return kind === 'column' ? 'figures' : 'words'
  if (kind === 'computed') return undefined
  if (type === 'text') return type
  return ['integer', 'bigint', 'uuid'].includes(type) ? 'figures' : undefined
}

/** Without a cast to text, which takes as long again. */
function figures(type: ValueType, value: Sql): Sql | undefined {
  if (type === 'decimal') return sql`trim_scale(${value}::numeric)`
  return type === 'date' ? sql`${value}::date` : type === 'boolean' ? undefined : value
}

/**
 * Only one side of a many-to-many relation has the ids, or neither file could be imported first.
 * That is the side that refers to the other anyway, or else the one with more columns.
 */
function ownsLinks({ catalog }: Context, model: Model, links: Links): boolean {
  const other = modelNamed(catalog, links.target)
  const isShownThere = [...other.fields.values()].some(
    (field) => field.kind === 'links' && field.joinTableName === links.joinTableName,
  )
  if (other === model || !isShownThere) return true
  const refers = (from: Model, to: Model): number =>
    Number([...from.references.values()].some(({ target }) => target === to.name))
  const lead =
    refers(model, other) - refers(other, model) || model.columns.size - other.columns.size
  return lead === 0 ? links.ownColumn === 'A' : lead > 0
}

function idColumn(context: Context, row: Row, field: Reference | Links): ExportColumn {
  const { other, on } = follow(context.catalog, row, field)
  const { model } = other
  const idOf = (parts: unknown): Scalar => referenceValue(model, idFrom(model, parts as string[]))
  const isNumber = model.key.length === 1 && model.key[0]?.type === 'integer'
  const column = { name: field.name, type: isNumber ? 'integer' : 'text' } as const
  if (field.kind === 'links') {
    const select = sql`(SELECT json_agg(${idParts(other)} ORDER BY ${keyOf(other)})
      FROM ${other.source} WHERE ${on} AND ${visible(context)(other)})`
    return { ...column, select, read: (ids) => (ids as unknown[] | null)?.map(idOf) ?? null }
  }
  const [own] = field.from
  if (isNumber && own && field.to.join() === model.keyName) {
    const read = (id: unknown): Value => (id === null ? null : Number(id))
    return { ...column, select: columnOf(row, own), verbatim: 'figures', read }
  }
  const select = sql`(SELECT ${idParts(other)} FROM ${other.stored} WHERE ${on})`
  const read = (parts: unknown): Value => (parts === null ? null : idOf(parts))
  return { ...column, select, isLookup: true, read }
}

/** Spreadsheets may take it for a number. NaN and the infinities are text. */
export function isNumeric({ type }: Pick<ExportColumn, 'type'>, value: Scalar): boolean {
  const isNumberType = ['integer', 'bigint', 'float', 'decimal'].includes(type)
  return isNumberType && (typeof value === 'number' || /^-?\d/.test(String(value)))
}

export type StoredBatches = AsyncIterable<unknown[][]>
export type Batches = AsyncIterable<Value[][]>

export async function* valuesOf(columns: ExportColumn[], batches: StoredBatches): Batches {
  const readers = columns.map((column) => rememberingLast(column.read))
  for await (const rows of batches)
    yield rows.map((row) => readers.map((read, at) => read(row[at])))
}

/** A column often repeats the row before, such as a date or a currency, and is then converted once. */
export function rememberingLast<Given, Result>(
  convert: (given: Given) => Result,
): (given: Given) => Result {
  let lastGiven: unknown = Symbol()
  let lastResult: Result
  return (given) => {
    if (given !== lastGiven) {
      lastResult = convert(given)
      lastGiven = given
    }
    return lastResult
  }
}
