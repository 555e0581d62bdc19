import sql, { empty, join, raw, Sql } from 'sql-template-tag'

export { empty, join, raw, sql, Sql }

/** A quoted, dotted name. The parts come from the schema's metadata, never from a request. */
export function identifier(...parts: string[]): Sql {
  return raw(parts.map((part) => `"${part.replaceAll('"', '""')}"`).join('.'))
}

export function allOf(conditions: Sql[]): Sql {
  return conditions.length === 0 ? sql`TRUE` : sql`((${join(conditions, ') AND (')}))`
}

export function anyOf(conditions: Sql[]): Sql {
  return conditions.length === 0 ? sql`FALSE` : sql`((${join(conditions, ') OR (')}))`
}
