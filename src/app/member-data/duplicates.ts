import { counted, sql, type Context, type ModelAction } from '../../index.js'

interface Pair {
  id: string
  name: string
  otherId: string
  otherName: string
  reason: number
  total: number
}

const NONE = 'Nobody seems to have been entered twice.'
const MOST_ROWS = 200
const ACCENTS = '[\u0300-\u036f]'
const REASONS = [
  'The same name',
  'The same first name and email',
  'The same first name and birthday',
]

/** A family shares an address and often an email, so neither is a sign by itself. */
function likelyPairs({ db }: Context): Promise<Pair[]> {
  return db.query<Pair>(sql`
    WITH member AS MATERIALIZED (
      SELECT u.id, concat_ws(' · ', nullif(u."fullName", ''), u.username) AS name, p."birthDate" AS born,
        nullif(duebook.lower(trim(u.email)), '') AS email,
        array_remove(regexp_split_to_array(regexp_replace(normalize(duebook.lower(u."fullName"), NFD), ${ACCENTS}, '', 'g'), '[[:space:],.-]+'), '') AS words
      FROM "User" u LEFT JOIN "Profile" p ON p."userId" = u.id WHERE u.username <> 'erased-' || u.id
    ), sign AS (
      SELECT id, reason, min(id) OVER (PARTITION BY reason, sign) AS first
      FROM member, LATERAL (VALUES
        (0, (SELECT string_agg(word, ' ' ORDER BY word) FROM unnest(words) word)),
        (1, email || ' ' || coalesce(words[1], '')),
        (2, born || ' ' || words[1])) signs (reason, sign)
      WHERE sign IS NOT NULL
    )
    SELECT a.id::text, a.name, b.id::text AS "otherId", b.name AS "otherName", pair.reason,
      count(*) OVER ()::int AS total
    FROM (SELECT id, first, min(reason) AS reason FROM sign WHERE id <> first GROUP BY 1, 2) pair
    JOIN member a ON a.id = pair.id JOIN member b ON b.id = pair.first
    WHERE (a.born <> b.born) IS NOT TRUE ORDER BY pair.reason, b.name, a.id LIMIT ${MOST_ROWS}`)
}

export const reviewDuplicates: ModelAction = {
  on: 'model',
  help: 'Open the record that should go, and choose “Merge”. The button below opens the first.',
  role: 'admin',
  async preview(context) {
    const pairs = await likelyPairs(context)
    const total = pairs[0]?.total
    if (!total) return { summary: NONE }
    return {
      summary: `${counted(total, 'member')} may have been entered twice.`,
      warnings: total > MOST_ROWS ? [`The table shows the first ${MOST_ROWS}.`] : [],
      table: {
        columns: ['Why', 'Entered later', 'Entered first'],
        hasRowHeadings: true,
        rows: pairs.map(({ id, name, otherId, otherName, reason }) => [
          REASONS[reason] ?? null,
          { value: name, link: { model: 'User', id } },
          { value: otherName, link: { model: 'User', id: otherId } },
        ]),
      },
    }
  },
  async run(context) {
    const [first] = await likelyPairs(context)
    if (!first) return NONE
    return {
      message: `This may be the same person as ${first.otherName}.`,
      goTo: { model: 'User', id: first.id },
    }
  },
}
