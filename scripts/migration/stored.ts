import type { Queryable } from '../../src/database/queryable.js'
import { sql, type Sql } from '../../src/database/sql.js'
import type { Owner, Source } from './sources.js'

/** A function, view or trigger as PostgreSQL has stored it. */
export interface Stored {
  /** What follows DROP, such as `FUNCTION billing_digits(text)`. */
  key: string
  kind: Source['kind']
  name: string
  definition: string
  /** The part of a function that OR REPLACE cannot change. */
  signature: string | null
  /** The keys of the functions and views that cannot be dropped while it exists. */
  uses: string[]
  /** The same for tables, columns and types. One that is made anew or retyped reads differently. */
  anchors: string[]
  /** The indexes that hold a function's results. */
  indexes: string[]
}

// PostgreSQL's own objects have numbers below 16384.
const OBJECTS = sql`
  SELECT 'pg_proc'::regclass AS class, oid, 'function' AS kind, proname AS name, pronamespace AS schema,
    'FUNCTION ' || oid::regprocedure AS key
  FROM pg_proc WHERE prokind = 'f' AND oid >= 16384
  UNION ALL
  SELECT 'pg_class'::regclass, oid, 'view', relname, relnamespace, 'VIEW ' || oid::regclass
  FROM pg_class WHERE relkind = 'v' AND oid >= 16384
  UNION ALL
  SELECT 'pg_trigger'::regclass, t.oid, 'trigger', tgname, relnamespace,
    format('TRIGGER %I ON %s', tgname, tgrelid::regclass)
  FROM pg_trigger t JOIN pg_class c ON c.oid = tgrelid WHERE NOT tgisinternal AND tgparentid = 0`

/** Leaves out what extensions brought, and what a rehearsal has set aside. */
function objectsOf(owner: Owner): Sql {
  return sql`
    SELECT * FROM (${OBJECTS}) o
    WHERE (schema::regnamespace::text = 'duebook') = ${owner === 'engine'}
      AND schema::regnamespace::text <> 'set_aside'
      AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = class AND objid = o.oid AND deptype IN ('e', 'i'))`
}

export async function storedKeys(db: Queryable, owner: Owner): Promise<string[]> {
  const rows = await db.query<{ key: string }>(sql`SELECT key FROM (${objectsOf(owner)}) o`)
  return rows.map(({ key }) => key)
}

export function readStored(db: Queryable, owner: Owner): Promise<Stored[]> {
  return db.query<Stored>(sql`
    WITH object AS MATERIALIZED (${objectsOf(owner)}), need AS MATERIALIZED (
      SELECT o.key, used.key AS used, refclassid,
        concat_ws(' ', refobjid, refobjsubid, atttypid, atttypmod) AS anchor
      FROM pg_depend d
      LEFT JOIN pg_rewrite rule ON classid = 'pg_rewrite'::regclass AND rule.oid = objid
      JOIN object o ON o.oid = coalesce(ev_class, objid) AND (o.class = classid OR ev_class IS NOT NULL)
      LEFT JOIN pg_type type ON refclassid = 'pg_type'::regclass AND type.oid = refobjid
      LEFT JOIN object used ON used.oid = coalesce(nullif(typrelid, 0), refobjid)
      LEFT JOIN pg_attribute ON attrelid = refobjid AND attnum = refobjsubid
    )
    SELECT key, kind, name::text,
      replace(CASE kind
        WHEN 'function' THEN pg_get_functiondef(o.oid)
        WHEN 'view' THEN (SELECT concat(reloptions, pg_get_viewdef(oid)) FROM pg_class WHERE oid = o.oid)
        ELSE (SELECT concat(tgenabled, pg_get_triggerdef(oid)) FROM pg_trigger WHERE oid = o.oid)
      END, chr(13), '') AS definition,
      CASE kind WHEN 'function'
        THEN pg_get_function_arguments(o.oid) || ' ' || pg_get_function_result(o.oid) END AS signature,
      ARRAY(SELECT used FROM need WHERE key = o.key AND used <> key) AS uses,
      ARRAY(SELECT anchor FROM need WHERE key = o.key AND used IS NULL
        AND refclassid IN ('pg_class'::regclass, 'pg_type'::regclass)) AS anchors,
      ARRAY(SELECT indexrelid::regclass::text FROM pg_depend JOIN pg_index ON indexrelid = objid
        WHERE kind = 'function' AND refclassid = o.class AND refobjid = o.oid) AS indexes
    FROM object o ORDER BY key COLLATE "C"`)
}
