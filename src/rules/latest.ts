import { Refusal } from '../base/refusal.js'
import { join, sql, type Sql } from '../database/sql.js'
import type { Catalog, Children, Column, Model } from '../schema/catalog/model.js'
import {
  columnNamed,
  columnOf,
  follow,
  modelNamed,
  ownerColumn,
  rowOf,
  type Row,
} from '../schema/catalog/row.js'
import { visible } from '../schema/catalog/visible.js'
import type {
  Computed,
  InBulk,
  ModelDeclaration,
  Scope,
} from '../schema/declarations/define-model.js'
import type { Latest } from '../schema/declarations/define-rules.js'

type Models = Pick<Catalog, 'models'>

// Below the rows of a statement and of an aggregate, since a computed field cannot know its depth.
const DEPTH = 200

export function latestFields(model: Model, catalog: Models): Partial<ModelDeclaration> {
  const entries = Object.entries(model.declaration.latest ?? {})
  if (entries.length === 0) return {}
  return {
    computed: Object.fromEntries(
      entries.map(([name, latest]) => [name, latestField(catalog, model, latest)]),
    ),
  }
}

function latestField(catalog: Models, model: Model, latest: Latest): Computed {
  const { children, child, by } = latestParts(catalog, model, latest)
  const column = columnNamed(child, latest.field)
  const {
    choices = column.choices,
    widget = column.widget,
    secret = column.isSecret,
  } = child.declaration.fields?.[column.name] ?? {}
  if (secret || column.isList || column.type === 'bytes') {
    throw new Refusal(
      `"latest" cannot show ${child.name}.${column.name}, which is a secret, a list or a file.`,
    )
  }
  const newest = (scope: Scope): Sql => {
    const { other, on } = follow(catalog, { model, depth: DEPTH, columns: scope.row }, children)
    const order = [...new Set([by, ...child.key])].map((part) =>
      part.nullable
        ? sql`${columnOf(other, part)} DESC NULLS LAST`
        : sql`${columnOf(other, part)} DESC`,
    )
    return sql`SELECT ${columnOf(other, column)} FROM ${other.source}
      WHERE ${on} AND ${visible(scope)(other)} ORDER BY ${join(order)} LIMIT 1`
  }
  const { label, help } = latest
  return {
    type: column.type,
    label,
    help,
    choices,
    widget,
    sql: (scope) => asNamed(column, newest(scope)),
    order: newest,
    inBulk: isRenamed(column) || by.nullable ? undefined : inBulk(catalog, model, latest),
  }
}

/** The entries that have no later one. A condition on the value then narrows them first. */
function inBulk(catalog: Models, model: Model, latest: Latest): InBulk | undefined {
  const { children, child, by } = latestParts(catalog, model, latest)
  const owner = ownerColumn(catalog, model, children)
  if (!owner) return undefined
  const [entry, later] = [rowOf(child, DEPTH), rowOf(child, DEPTH + 1)]
  const age = (row: Row): Sql =>
    join([...new Set([by, ...child.key])].map((part) => columnOf(row, part)))
  return {
    over: children.name,
    sql: (clock) => sql`
      SELECT ${columnOf(entry, owner)}, ${columnOf(entry, columnNamed(child, latest.field))}
      FROM ${entry.source} WHERE ${visible(clock)(entry)} AND NOT EXISTS (
        SELECT FROM ${later.source} WHERE ${columnOf(later, owner)} = ${columnOf(entry, owner)}
          AND (${age(later)}) > (${age(entry)}) AND ${visible(clock)(later)})`,
  }
}

export function latestParts(
  catalog: Models,
  model: Model,
  { over, by }: Latest,
): { children: Children; child: Model; by: Column } {
  const children = model.children.get(over)
  if (!children) throw new Refusal(`${model.name} has no related list named "${over}".`)
  const child = modelNamed(catalog, children.model)
  const made = (generator: string): Column | undefined =>
    [...child.columns.values()].find((column) => column.generator === generator)
  const age = by === undefined ? (made('now') ?? made('autoincrement')) : columnNamed(child, by)
  if (!age)
    throw new Refusal(`Nothing tells which ${child.name} is the newest: give "latest" a "by".`)
  return { children, child, by: age }
}

/** A computed enum holds Prisma's names, where the column may store others. */
function asNamed(column: Column, value: Sql): Sql {
  if (!isRenamed(column)) return value
  const names = Object.fromEntries([...(column.stored ?? [])].map(([name, text]) => [text, name]))
  return sql`${JSON.stringify(names)}::jsonb ->> (${value})::text`
}

function isRenamed({ stored = new Map() }: Column): boolean {
  return [...stored].some(([name, text]) => name !== text)
}
