import type { Queryable, Transaction } from '../database/queryable.js'
import { liftTimeLimits } from '../database/session-settings.js'
import { raw, sql, type Sql } from '../database/sql.js'
import type { Catalog } from '../schema/catalog/model.js'

export interface Table {
  /** Quoted, with its schema. */
  name: string
  /** Quoted names with their types. Generated columns are left out. */
  columns: { name: string; type: string }[]
}

/** Whose tables a database holds: the shipped application's, or those of a user's schema. */
export interface Extent {
  catalog: Catalog
  isShipped: boolean
}

/** Whatever the role's or the server's settings, no row is hidden and every value reads back alike. */
export async function prepareForCopy({ client }: Transaction): Promise<void> {
  await liftTimeLimits(client)
  await client.query(`SET LOCAL row_security = off; SET LOCAL lc_monetary = 'C'`)
}

/** Every table in `duebook` and in the models' schemas, with or without a model of its own. */
export function tablesIn(db: Queryable, extent: Extent): Promise<Table[]> {
  return db.query<Table>(sql`
    SELECT name, (
      SELECT coalesce(json_agg(json_build_object(
        'name', quote_ident(attname), 'type', format_type(atttypid, atttypmod)) ORDER BY attname), '[]')
      FROM pg_attribute
      WHERE attrelid = found.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '') AS columns
    FROM ${relations(extent, 'r')} ORDER BY name COLLATE "C"`)
}

export async function sequencesIn(db: Queryable, extent: Extent): Promise<string[]> {
  const rows = await db.query<{ name: string }>(sql`SELECT name FROM ${relations(extent, 'S')}`)
  return rows.map(({ name }) => name).sort()
}

/** A user's own `_prisma_migrations` describes the tables that are there, so it stays with them. */
function relations({ catalog, isShipped }: Extent, kind: 'r' | 'S'): Sql {
  const schemas = ['duebook', ...[...catalog.models.values()].map((model) => model.schemaName)]
  return sql`(
    SELECT c.oid, format('%I.%I', nspname, relname) AS name
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind = ${kind} AND nspname = ANY(${[...new Set(schemas)]}::text[])
      AND (${isShipped} OR relname <> '_prisma_migrations')
      AND NOT EXISTS (
        SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
    ) found`
}

export function namesOf(tables: Table[]): Sql {
  return raw(tables.map(({ name }) => name).join(', '))
}

export function copyTarget({ name, columns }: Table): string {
  return columns.length === 0 ? name : `${name} (${columns.map((one) => one.name).join(', ')})`
}
