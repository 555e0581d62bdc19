import { Refusal } from '../base/refusal.js'
import { inSentence } from '../base/words.js'
import { allOf, anyOf, identifier, raw, sql } from '../database/sql.js'
import { lockRows } from '../reading/read.js'
import { keyOf, modelNamed, rowOf } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import { changedSchema, namesOf, type Copied } from './copied-rows.js'
import { firstTitle } from './restore-checks.js'

/** Points the rows that a delete unlinked at their record again, unless they were given another. */
export async function relink(
  context: Context,
  { model, field = '', columns: all, shadow, where }: Copied,
): Promise<void> {
  const reference = model.references.get(field)
  if (!reference) throw changedSchema()
  const columns = all.filter(({ name }) =>
    reference.from.some(({ columnName }) => columnName === name),
  )
  await lockRows(context, model, where)
  const moved = await firstTitle(context, model, (row) => {
    const values = columns.map(({ name, fallback }) => ({
      now: sql`${row.alias}.${identifier(name)}`,
      unlinked: raw((reference.onDelete === 'SetDefault' && fallback) || 'NULL'),
    }))
    return allOf([
      where(row),
      ...values.map(({ now }) => sql`${now} IS NOT NULL`),
      anyOf(values.map(({ now, unlinked }) => sql`${now} IS DISTINCT FROM ${unlinked}`)),
    ])
  })
  if (moved !== undefined)
    throw new Refusal(`“${moved}” has since been given another ${inSentence(reference.label)}.`)
  const [row, copy] = [rowOf(model), rowOf(shadow, 1)]
  await context.db.execute(sql`
    UPDATE ${row.source} SET (${namesOf(columns)}) = ROW (${namesOf(columns, '_1')})
    FROM ${copy.source} WHERE (${keyOf(row)}) = (${keyOf(copy)})`)
}

/** Gives whether every many-to-many link still had its other end. */
export async function restoreLinks({ db, catalog }: Context, parts: Copied[]): Promise<boolean> {
  let isWhole = true
  for (const { model, links, columns, shadow, rows } of parts) {
    if (!links) continue
    const ends = [
      [links.ownColumn, rowOf(model)],
      [links.targetColumn, rowOf(modelNamed(catalog, links.target))],
    ] as const
    const present = ends.map(
      ([column, end]) =>
        sql`_link.${identifier(column)} IN (SELECT ${keyOf(end)} FROM ${end.source})`,
    )
    const [found] = await db.query<{ count: number }>(sql`
      WITH whole AS (SELECT ${namesOf(columns)} FROM ${shadow.table} _link WHERE ${allOf(present)}),
        added AS (INSERT INTO ${links.joinTable} (${namesOf(columns)}) SELECT * FROM whole ON CONFLICT DO NOTHING)
      SELECT count(*)::int FROM whole`)
    isWhole &&= found?.count === rows.length
  }
  return isWhole
}
