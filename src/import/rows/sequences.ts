import { identifier, raw, sql } from '../../database/sql.js'
import type { Column, Model } from '../../schema/catalog/model.js'
import type { Context } from '../../schema/declarations/context.js'

interface Lag {
  name: string
  highest: string
  next: string
  isOwner: boolean
}

/** Moves a sequence past the ids that a file gave. A rollback undoes RESTART, unlike `setval`. */
export async function advanceSequence(
  { db }: Context,
  model: Model,
  column: Column,
): Promise<void> {
  const [lag] = await db.query<Lag>(sql`
    SELECT c.oid::regclass::text AS name, highest, least(highest::numeric + 1, s.seqmax) AS next,
      pg_has_role(c.relowner, 'USAGE') AS "isOwner"
    FROM pg_class c JOIN pg_sequence s ON s.seqrelid = c.oid,
      (SELECT max(${identifier(column.columnName)})::bigint AS highest FROM ${model.table}) top
    WHERE c.oid = pg_get_serial_sequence(${model.table.text}, ${column.columnName})::regclass`)
  if (!lag) return
  const sequence = raw(lag.name)
  const [behind] = await db.query(sql`
    SELECT FROM ${sequence} WHERE last_value - (NOT is_called)::int < ${lag.highest}`)
  if (!behind) return
  await db.execute(
    lag.isOwner
      ? sql`ALTER SEQUENCE ${sequence} RESTART WITH ${raw(String(BigInt(lag.next)))}`
      : sql`SELECT setval(${lag.name}, ${lag.highest})`,
  )
}
