import type { Transaction } from '../database/queryable.js'
import { sql, type Sql } from '../database/sql.js'
import type { Table } from './tables.js'

interface Guard {
  lift: string
  reinstate: string
}

/**
 * Runs `work` without triggers and foreign keys, using only the rights of the tables' owner.
 * Adding a key back checks all rows in one pass, so cycles load in any order.
 */
export async function unguarded<Result>(
  tx: Transaction,
  tables: Table[],
  work: () => Promise<Result>,
): Promise<Result> {
  const ids = sql`ANY(${tables.map(({ name }) => name)}::regclass[])`
  const guards = [
    ...(await tx.query<Guard>(triggers(ids))),
    ...(await tx.query<Guard>(constraints(ids))),
  ]
  await tx.execute(sql`SET CONSTRAINTS ALL IMMEDIATE`)
  for (const { lift } of guards) await tx.client.query(lift)
  const result = await work()
  for (const { reinstate } of guards) await tx.client.query(reinstate)
  return result
}

function triggers(ids: Sql): Sql {
  return sql`
    SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname) AS lift,
      format('ALTER TABLE %s ENABLE %s TRIGGER %I', tgrelid::regclass,
        CASE tgenabled WHEN 'A' THEN 'ALWAYS' WHEN 'R' THEN 'REPLICA' END, tgname) AS reinstate
    FROM pg_trigger WHERE tgrelid = ${ids} AND NOT tgisinternal AND tgenabled <> 'D'`
}

/** Old rows may break a check or a NOT NULL that was added NOT VALID. A partition's constraint is its parent's. */
function constraints(ids: Sql): Sql {
  return sql`
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
      format('ALTER TABLE %1$s ADD CONSTRAINT %2$I %3$s; COMMENT ON CONSTRAINT %2$I ON %1$s IS %4$L',
        conrelid::regclass, conname, pg_get_constraintdef(oid),
        obj_description(oid, 'pg_constraint')) AS reinstate
    FROM pg_constraint
    WHERE (contype = 'f' OR (contype IN ('c', 'n') AND NOT convalidated)) AND coninhcount = 0 AND conparentid = 0
      AND (conrelid = ${ids} OR confrelid = ${ids}
        OR EXISTS (SELECT FROM pg_partition_tree(conrelid) WHERE relid = ${ids}))
    ORDER BY oid`
}
