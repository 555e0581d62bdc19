import { empty, identifier, join, raw, sql, type Sql } from '../database/sql.js'
import type { Reached } from '../reading/reach.js'
import { having, keyOf, rowOf } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'

/** Deletes the first entry's rows. Where the database has no foreign keys, it does their work too. */
export async function removeReached(context: Context, reach: Reached[]): Promise<number> {
  const [root, ...others] = reach.filter(({ effect }) => effect === 'delete')
  if (!root) return 0
  const { hasForeignKeys } = context.catalog.datamodel
  if (!hasForeignKeys) await unlink(context, reach)
  // One statement, so that each part still finds the rows that it is reached through.
  const along = hasForeignKeys
    ? []
    : [...others.map(deletion), ...[root, ...others].flatMap(linkDeletions)]
  const parts = along.map((part, index) => sql`${raw(`_gone${index}`)} AS (${part})`)
  return context.db.execute(
    sql`${parts.length > 0 ? sql`WITH ${join(parts)}` : empty} ${deletion(root)}`,
  )
}

async function unlink({ db, catalog }: Context, reach: Reached[]): Promise<void> {
  for (const { model, via } of reach.filter(({ effect }) => effect === 'unlink')) {
    for (const reference of via) {
      const parents = reach.find(
        (entry) => entry.effect === 'delete' && entry.model.name === reference.target,
      )
      if (!parents) continue
      const row = rowOf(model)
      const value = raw(reference.onDelete === 'SetDefault' ? 'DEFAULT' : 'NULL')
      const sets = reference.from.map(({ columnName }) => sql`${identifier(columnName)} = ${value}`)
      await db.execute(sql`
        UPDATE ${row.source} SET ${join(sets)} WHERE ${having(catalog, reference, parents.where)(row)}`)
    }
  }
}

function deletion({ model, where }: Reached): Sql {
  const row = rowOf(model)
  return sql`DELETE FROM ${row.source} WHERE ${where(row)}`
}

function linkDeletions({ model, where }: Reached): Sql[] {
  const row = rowOf(model)
  return [...model.fields.values()]
    .filter((field) => field.kind === 'links')
    .map(
      ({ joinTable, ownColumn }) => sql`
        DELETE FROM ${joinTable}
        WHERE ${identifier(ownColumn)} IN (SELECT ${keyOf(row)} FROM ${row.source} WHERE ${where(row)})`,
    )
}
