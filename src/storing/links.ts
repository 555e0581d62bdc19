import { identifier, sql } from '../database/sql.js'
import type { Links } from '../schema/catalog/model.js'
import { keyOf, modelNamed, rowOf } from '../schema/catalog/row.js'
import { visible } from '../schema/catalog/visible.js'
import type { Context } from '../schema/declarations/context.js'
import type { Scalar } from '../schema/declarations/description.js'
import { withIds } from '../values/ids.js'

/** Links to hidden rows stay, since the form never saw them. */
export async function setLinks(
  context: Context,
  links: Links,
  own: Scalar,
  ids: Scalar[],
): Promise<void> {
  const { db, catalog } = context
  const target = rowOf(modelNamed(catalog, links.target))
  const [ownColumn, targetColumn] = [identifier(links.ownColumn), identifier(links.targetColumn)]
  const key = keyOf(target)
  const wanted = sql`FROM ${target.source} WHERE ${withIds(target.model, ids.map(String))(target)}`
  await db.execute(sql`
    DELETE FROM ${links.joinTable}
    WHERE ${ownColumn} = ${own} AND ${targetColumn} NOT IN (SELECT ${key} ${wanted})
      AND EXISTS (
        SELECT FROM ${target.source}
        WHERE ${key} = ${links.joinTable}.${targetColumn} AND ${visible(context)(target)})`)
  await db.execute(sql`
    INSERT INTO ${links.joinTable} (${ownColumn}, ${targetColumn}) SELECT ${own}, ${key} ${wanted}
    ON CONFLICT DO NOTHING`)
}
