import pg from 'pg'
import type { Queryable } from '../database/queryable.js'
import { identifier, raw, sql } from '../database/sql.js'
import { withoutAccents } from '../database/unaccent.js'
import type { Catalog } from '../schema/catalog/model.js'

/** Marks the models whose search must heed accents, and says why. */
export async function checkSearch(db: Queryable, { models, notices }: Catalog): Promise<void> {
  const obstacle = await ensureDictionary(db)
  if (obstacle) {
    for (const model of models.values()) model.heedsAccents = true
    notices.push(
      `Search tells é from e, because the extension unaccent cannot be installed (${obstacle}).`,
    )
    return
  }
  const all = [...models.values()]
  const indexed = await db.query<{ place: number; columns: string[] }>(sql`
    SELECT place::int - 1 AS place, array_agg(DISTINCT attname::text) AS columns
    FROM unnest(${all.map(({ table }) => table.text)}::text[]) WITH ORDINALITY AS given (name, place)
    JOIN pg_index ON indrelid = to_regclass(name)
    CROSS JOIN unnest(indkey::int2[], indclass::oid[]) AS key (number, class)
    JOIN pg_opclass ON pg_opclass.oid = class AND opcname LIKE '%trgm_ops'
    JOIN pg_attribute ON (attrelid, attnum) = (indrelid, number)
    WHERE NOT EXISTS (
      SELECT FROM pg_index WHERE indrelid = to_regclass(name) AND pg_get_expr(indexprs, indrelid) LIKE '%ts_lexize(%')
    GROUP BY place`)
  for (const { place, columns } of indexed) {
    const model = all[place]
    if (!model) continue
    model.heedsAccents = true
    const keys = columns.map((name) => `(${withoutAccents(identifier(name)).text}) gin_trgm_ops`)
    notices.push(
      `Search in ${model.name} tells é from e, so that it can use its trigram index. To end that, run: CREATE INDEX ON ${model.table.text} USING gin (${keys.join(', ')});`,
    )
  }
}

/** Gives PostgreSQL's reason where there is none. A migration has tried the same. */
async function ensureDictionary(db: Queryable): Promise<string | undefined> {
  const isThere = async (): Promise<boolean> =>
    (await db.execute(sql`
      SELECT FROM pg_ts_dict WHERE dictname = 'unaccent' AND dictnamespace = 'duebook'::regnamespace`)) >
    0
  if (await isThere()) return undefined
  try {
    await db.execute(sql`CREATE EXTENSION IF NOT EXISTS unaccent`)
    const [found] = await db.query<{ schema: string }>(sql`
      SELECT extnamespace::regnamespace::text AS schema FROM pg_extension WHERE extname = 'unaccent'`)
    await db.execute(
      raw(
        `CREATE TEXT SEARCH DICTIONARY duebook.unaccent (TEMPLATE = ${found?.schema}.unaccent, RULES = unaccent)`,
      ),
    )
    return undefined
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error
    return (await isThere()) ? undefined : error.message
  }
}
