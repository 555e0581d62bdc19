import { allOf, join, sql, type Context, type Sql } from '../../index.js'
import { quoted, verbatim, type ForeignKey, type Table } from './tables.js'

/** Two values of the key that a foreign key points to. */
export interface Pair {
  from: string
  into: string
}

/** Where only one row may exist, such as a place in one event, the two rows are merged in turn. */
export async function moveRows(context: Context, key: ForeignKey, pair: Pair): Promise<void> {
  const { db } = context
  const { table } = key
  const column = quoted(key.column)
  for (const unique of table.uniques.filter(({ columns }) => columns.includes(key.column))) {
    const others = unique.columns.filter((name) => name !== key.column).map(quoted)
    const of = (id: string): Sql => sql`${column} = ${id} AND ${verbatim(unique.where)}`
    const rows = (id: string): Sql => sql`(SELECT * FROM ${table.source} WHERE ${of(id)})`
    const isTwin = allOf(others.map((name) => sql`gone.${name} = kept.${name}`))
    for (const child of table.children) {
      const twins = await db.query<Pair>(sql`
        SELECT gone.${quoted(child.key)}::text AS "from", kept.${quoted(child.key)}::text AS "into"
        FROM ${rows(pair.from)} gone JOIN ${rows(pair.into)} kept ON ${isTwin}`)
      for (const twin of twins) await moveRows(context, child, twin)
    }
    await db.execute(sql`
      DELETE FROM ${table.source} gone
      WHERE ${of(pair.from)} AND EXISTS (SELECT FROM ${rows(pair.into)} kept WHERE ${isTwin})`)
  }
  await db.execute(
    sql`UPDATE ${table.source} SET ${column} = ${pair.into} WHERE ${column} = ${pair.from}`,
  )
}

/** Gives a row's empty columns the values of another, which is given as the text of its JSON. */
export async function fillGaps(
  { db }: Context,
  { source, columns }: Table,
  which: Sql,
  other: string,
): Promise<void> {
  const filled = columns.map(({ name }) => {
    const column = quoted(name)
    return sql`${column} = CASE WHEN coalesce(kept.${column}::text, '') = '' THEN coalesce(gone.${column}, kept.${column}) ELSE kept.${column} END`
  })
  await db.execute(sql`
    UPDATE ${source} kept SET ${join(filled)}
    FROM jsonb_populate_record(NULL::${source}, ${other}::jsonb) gone WHERE ${which}`)
}
