import { counted, sql, type ImportConclusion, type ImportEndContext } from '../../../index.js'

interface Family {
  payer: number
  name: string
  others: number[]
}

const MOST_NAMED = 3

/** New members who share a postal or an email address become a family, if staff say so. */
export async function offerFamilies(context: ImportEndContext): Promise<ImportConclusion> {
  const families = await findFamilies(context)
  if (families.length === 0) return {}
  const names = families.slice(0, MOST_NAMED).map(({ name }) => name)
  const payers = `${names.join(', ')}${families.length > MOST_NAMED ? ', …' : ''}`
  const people = counted(
    families.length + families.flatMap(({ others }) => others).length,
    'member',
  )
  const made = counted(families.length, 'family', 'families')
  const offers = {
    families: `Make ${made} of the ${people} who share a postal or an email address. The first with an email address pays: ${payers}`,
  }
  if (context.answers.families !== 'yes') return { offers }
  const pairs = families.flatMap(({ payer, others }) => others.map((id) => ({ id, payer })))
  await context.db.execute(sql`
    UPDATE "User" u SET "payerId" = given.payer
    FROM jsonb_to_recordset(${JSON.stringify(pairs)}) given (id int, payer int) WHERE u.id = given.id`)
  return { offers, outlook: [`${people} are in ${made}, with one payer for each.`] }
}

/** Those whom the file itself gives a payer, or makes one, are left as they are. */
function findFamilies({ db, added }: ImportEndContext): Promise<Family[]> {
  return db.query<Family>(sql`
    WITH person AS (
      SELECT id, coalesce(nullif("fullName", ''), username) AS name, nullif(lower(email), '') AS email,
        nullif(regexp_replace(lower(address), '[[:space:],.]', '', 'g'), '') AS address
      FROM "User" u
      WHERE id = ANY (${added}::int[]) AND "payerId" IS NULL
        AND NOT EXISTS (SELECT FROM "User" WHERE "payerId" = u.id)
    ), placed AS (
      SELECT *, coalesce(address,
        CASE WHEN email IS NOT NULL THEN min(address) OVER (PARTITION BY email) END, email) AS place
      FROM person
    )
    SELECT ids[1] AS payer, names[1] AS name, ids[2:] AS others FROM (
      SELECT array_agg(id ORDER BY email IS NULL, id) AS ids, array_agg(name ORDER BY email IS NULL, id) AS names
      FROM placed WHERE place IS NOT NULL GROUP BY place HAVING count(*) > 1
    ) family ORDER BY payer`)
}
