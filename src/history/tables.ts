// What PostgreSQL knows of a table and Prisma does not: generated, ignored and unsupported columns.
import { sql, type Sql } from '../database/sql.js'
import type { Links, Model } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'

export interface TableColumn {
  name: string
  /** For a cast, without a length. */
  type: string
  isGenerated: boolean
  isNullable: boolean
  /** An SQL expression. */
  fallback: string | null
}

export type ColumnsOf = (table: Sql) => TableColumn[]

/** The end of a many-to-many relation at which the rows of `model` stand. */
export interface LinkEnd {
  model: string
  column: string
  owner: Model
  links: Links
}

export async function describeTables({ db }: Context, tables: Sql[]): Promise<ColumnsOf> {
  const columns = await db.query<TableColumn & { table: string }>(sql`
    SELECT given AS "table", attname AS name, format_type(atttypid, -1) AS type,
      attgenerated <> '' AS "isGenerated", NOT attnotnull AS "isNullable",
      pg_get_expr(adbin, adrelid) AS fallback
    FROM unnest(${[...new Set(tables.map(({ text }) => text))]}::text[]) given
    JOIN pg_attribute ON attrelid = given::regclass AND attnum > 0 AND NOT attisdropped
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
    ORDER BY attnum`)
  return ({ text }) => columns.filter(({ table }) => table === text)
}

/** Each end once, also where only the other side shows the relation. */
export function linkEnds({ catalog }: Context): LinkEnd[] {
  const ends = [...catalog.models.values()].flatMap((owner) =>
    [...owner.fields.values()]
      .filter((field) => field.kind === 'links')
      .flatMap((links) => [
        { model: owner.name, column: links.ownColumn, owner, links },
        { model: links.target, column: links.targetColumn, owner, links },
      ]),
  )
  return [...new Map(ends.map((end) => [end.links.joinTable.text + end.column, end])).values()]
}
