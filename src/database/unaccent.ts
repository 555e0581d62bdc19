import { sql, type Sql } from './sql.js'

/** Text without accents and special letters, in the form that an index must have to serve a search. */
export function withoutAccents(text: Sql): Sql {
  return sql`coalesce((ts_lexize('duebook.unaccent', ${text}::text))[1], ${text}::text)`
}
