import { sql, type Sql } from '../../../index.js'

/** A join that gives `payerId`, and `whose`, which follows each line. Outside a household both are null. */
export function householdOf(member: Sql): Sql {
  return sql`LEFT JOIN LATERAL (
    SELECT u."payerId", ' – ' || coalesce(nullif(u."fullName", ''), u.username) AS whose FROM "User" u
    WHERE (SELECT min("payerId") FROM "User") IS NOT NULL AND u.id = ${member}
      AND (u."payerId" IS NOT NULL OR (SELECT true FROM "User" WHERE "payerId" = u.id LIMIT 1))
    OFFSET 0
  ) household ON true`
}

/** A draft's lines, each followed by `whose`. */
export function namingMember(lines: Sql): Sql {
  return sql`CASE WHEN whose IS NULL OR ${lines} IS NULL THEN ${lines} ELSE (
    SELECT jsonb_agg(line || jsonb_build_object('description', line ->> 'description' || whose) ORDER BY n)
    FROM jsonb_array_elements(${lines}) WITH ORDINALITY each (line, n)
  ) END`
}
