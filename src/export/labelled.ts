// Chosen columns as people read them, in words that an import reads back.
import { may } from '../base/roles.js'
import { anyOf, sql, type Sql } from '../database/sql.js'
import { handleOf, inWords, titleOf } from '../reading/titles.js'
import type {
  Column,
  ComputedField,
  Field,
  Links,
  Model,
  Reference,
} from '../schema/catalog/model.js'
import { shownFields } from '../schema/catalog/presentation.js'
import { columnOf, columnsBehind, follow, keyOf, rowOf, type Row } from '../schema/catalog/row.js'
import { visible } from '../schema/catalog/visible.js'
import type { Context } from '../schema/declarations/context.js'
import type { Scalar, Value } from '../schema/declarations/description.js'
import { idBehindName, nameWithId } from '../sheets/cells/name-with-id.js'
import { chosen } from '../sheets/cells/read-cell.js'
import { tidy } from '../sheets/sheet.js'
import { addDays } from '../values/days.js'
import { idFrom, idParts } from '../values/ids.js'
import { valueColumn, type ExportColumn } from './columns.js'

export interface Labelled {
  fields: Field[]
  headingOf(field: Field): string
}

type Target = [title: string, id: string[], isUnclear: boolean]

export function labelledColumns(
  context: Context,
  row: Row,
  { fields, headingOf }: Labelled,
): ExportColumn[] {
  return withNeeded(row.model, fields).map((field) => ({
    ...(field.kind === 'column' || field.kind === 'computed'
      ? wordsColumn(context, row, field)
      : namesColumn(context, row, field)),
    name: headingOf(field),
  }))
}

/** An amount needs its currency, and a row something by which an import finds its record. */
function withNeeded(model: Model, fields: Field[]): Field[] {
  const shown = shownFields(model)
  const currencies = shown.filter(({ name }) => fields.some(({ currency }) => currency === name))
  const imported = fields.filter(({ editable }) => editable !== 'never').flatMap(columnsBehind)
  const hasKey = model.uniques.some((unique) =>
    unique.every((column) => !column.nullable && imported.includes(column)),
  )
  const key = shown.filter((field) => columnsBehind(field).some((one) => model.key.includes(one)))
  return [...new Set([...fields, ...currencies, ...(hasKey ? [] : key)])]
}

function wordsColumn(context: Context, row: Row, field: Column | ComputedField): ExportColumn {
  const column = valueColumn(context, row, field)
  const { choices = [], type } = field
  if (field.widget === 'lastDay') {
    const dayBefore = (day: Value): Value => (typeof day === 'string' ? addDays(day, -1) : day)
    return { ...column, verbatim: undefined, read: (stored) => dayBefore(column.read(stored)) }
  }
  if (choices.length === 0 && type !== 'boolean') return column
  const labels = new Map([
    ...(type === 'boolean' ? Object.entries({ true: 'Yes', false: 'No' }) : []),
    ...choices.map(({ value, label }): [string, string] => [
      value,
      chosen(label, choices) === value ? label : value,
    ]),
  ])
  const word = (item: Scalar): Scalar => labels.get(String(item)) ?? item
  const read = (stored: unknown): Value => {
    const value = column.read(stored)
    return Array.isArray(value) ? inOneCell(value.map(word)) : value === null ? null : word(value)
  }
  return { ...column, type: 'text', verbatim: undefined, read }
}

function namesColumn(context: Context, row: Row, field: Reference | Links): ExportColumn {
  const { other, on } = follow(context.catalog, row, field)
  const title = titleOf(context, other)
  const target = sql`json_build_array(${title}, ${idParts(other)}, ${isUnclear(context, other, title)})`
  const shown = field.isList ? visible(context)(other) : sql`TRUE`
  const select = sql`(SELECT json_agg(${target} ORDER BY ${keyOf(other)})
    FROM ${other.source} WHERE ${on} AND ${shown})`
  const nameOf = ([name, id, isInDoubt]: Target): string =>
    isInDoubt || tidy(name) !== name || idBehindName(name) !== undefined
      ? nameWithId(name, idFrom(other.model, id))
      : name
  const read = (stored: unknown): Value => {
    const names = (stored as Target[] | null)?.map(nameOf) ?? []
    return field.isList ? inOneCell(names) : (names[0] ?? null)
  }
  return { name: field.name, type: 'text', select, isLookup: !field.isList, read }
}

/** Whether an import would find no record by this title, or more than one. */
function isUnclear(context: Context, row: Row, title: Sql): Sql {
  const { model } = row
  if (!may(context.staff, model.name, 'viewer')) return sql`TRUE`
  const only = model.title.length === 1 ? model.title[0] : undefined
  const isUnique = model.uniques.some((unique) => unique.length === 1 && unique[0] === only)
  const any = rowOf(model, row.depth + 1)
  const [own, handle] = [titleOf(context, any), handleOf(context, any)]
  const hasHandles = titleOf(context, any, 0, true).text !== own.text
  const names = hasHandles
    ? sql`SELECT duebook.lower(${own}) UNION SELECT duebook.lower(${handle})`
    : sql`SELECT duebook.lower(${own})`
  // It depends on no outer row, so it is worked out once for the whole file.
  const shared = sql`(SELECT jsonb_object_agg(_name, TRUE) FROM (
    SELECT _name FROM ${any.source}, LATERAL (${names}) _names (_name)
    WHERE _name IS NOT NULL GROUP BY 1 HAVING count(*) > 1) _shared)`
  const mayBeShared = model.title.length > 0 && (hasHandles || !isUnique)
  return anyOf([
    sql`NOT (${visible(context)(row)})`,
    ...(only ? [sql`${inWords(context, row, only)} IS DISTINCT FROM ${title}`] : []),
    ...(mayBeShared ? [sql`${shared} -> duebook.lower(${title}) IS NOT NULL`] : []),
    isAnothersId(row, title),
  ])
}

function isAnothersId(row: Row, title: Sql): Sql {
  const [key, second] = row.model.key
  const isNumber = key?.type === 'integer' || key?.type === 'bigint'
  if (!key || second || (!isNumber && key.sqlType !== 'text')) return sql`FALSE`
  const any = rowOf(row.model, row.depth + 1)
  const id = isNumber
    ? sql`CASE WHEN ${title} ~ '^[+-]?[0-9]{1,18}$' THEN (${title})::bigint END`
    : title
  return sql`EXISTS (SELECT FROM ${any.source}
    WHERE ${columnOf(any, key)} = ${id} AND ${columnOf(any, key)} <> ${columnOf(row, key)})`
}

/** Items that hold a separator themselves stay a list, which is written as JSON. */
function inOneCell(items: Scalar[]): Value {
  if (items.length === 0) return null
  const isPlain = items.every((item) => typeof item === 'string' && !/^$|^\[|[;|,\n]/.test(item))
  return isPlain ? items.join('; ') : items
}
