import { Refusal } from '../base/refusal.js'
import { identifier, join, raw, sql, type Sql } from '../database/sql.js'
import { describeTables, type TableColumn } from '../history/tables.js'
import type { CopiedPart } from '../reading/removal.js'
import type { Links, Model } from '../schema/catalog/model.js'
import { keyOf, modelNamed, rowOf, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'

/** A part of a copy, as SQL can read it. */
export interface Copied extends Omit<CopiedPart, 'model'> {
  model: Model
  links?: Links
  /** The copied columns that the table still has. */
  columns: TableColumn[]
  /** The model, reading from the copy in place of its table. */
  shadow: Model
  /** Finds the copied rows in the real table. */
  where: Where
}

export async function readCopy(context: Context, parts: CopiedPart[]): Promise<Copied[]> {
  const placed = parts.map((part) => {
    const model = modelNamed(context.catalog, part.model)
    if (part.kind !== 'links') return { ...part, model, table: model.table }
    const links = model.fields.get(part.field ?? '')
    if (links?.kind !== 'links') throw changedSchema()
    return { ...part, model, links, table: links.joinTable }
  })
  const columnsOf = await describeTables(
    context,
    placed.map(({ table }) => table),
  )
  return placed.map(({ table, ...part }) => {
    const all = columnsOf(table)
    const shadow = { ...part.model, table: asTable(part.rows, all) }
    const where: Where = (row) => {
      const copy = rowOf(shadow, row.depth + 1)
      return sql`(${keyOf(row)}) IN (SELECT ${keyOf(copy)} FROM ${copy.source})`
    }
    const columns = all.filter(
      ({ name, isGenerated }) => !isGenerated && Object.hasOwn(part.rows[0] ?? {}, name),
    )
    return { ...part, columns, shadow, where }
  })
}

function asTable(rows: CopiedPart['rows'], columns: TableColumn[]): Sql {
  const values = columns.map(
    ({ name, type }) => sql`(_copy ->> ${name}::text)::${raw(type)} AS ${identifier(name)}`,
  )
  return sql`(SELECT ${join(values)} FROM jsonb_array_elements(${JSON.stringify(rows)}::jsonb) _copy)`
}

export function namesOf(columns: TableColumn[], alias?: string): Sql {
  return join(columns.map(({ name }) => identifier(...(alias ? [alias] : []), name)))
}

export function changedSchema(): Refusal {
  return new Refusal('The schema has changed since.')
}
