import { Refusal } from '../base/refusal.js'
import { collationNotices } from '../database/collations.js'
import type { Queryable } from '../database/queryable.js'
import { sql } from '../database/sql.js'
import { zoneNotices } from '../database/zones.js'
import type { Catalog } from '../schema/catalog/model.js'

interface Facts {
  encoding: string
  isNew: boolean
  moneyLocale: string
}

/** Names at the start what Duebook cannot make up for. It refuses only where no data is at stake. */
export async function serverNotices(
  db: Queryable,
  { catalog, timeZone, isShipped }: { catalog: Catalog; timeZone: string; isShipped: boolean },
): Promise<string[]> {
  const [facts] = (await db.query<Facts>(sql`
    SELECT current_setting('server_encoding') AS encoding, current_setting('lc_monetary') AS "moneyLocale",
      to_regclass('_prisma_migrations') IS NULL AS "isNew"`)) as [Facts]
  const encoding =
    facts.encoding === 'UTF8'
      ? await caseNotices(db)
      : [
          `The database has the encoding ${facts.encoding}, in which names of other alphabets cannot be stored or searched. Use one made with ENCODING 'UTF8'.`,
        ]
  if (facts.encoding !== 'UTF8' && isShipped && facts.isNew) throw new Refusal(encoding.join())
  return [
    ...encoding,
    ...moneyNotices(catalog, facts),
    ...(await collationNotices(db)),
    ...(await zoneNotices(db, timeZone)),
  ]
}

async function caseNotices(db: Queryable): Promise<string[]> {
  const [odd] = await db.query<{ hasIcu: boolean }>(sql`
    SELECT to_regcollation('"und-x-icu"') IS NOT NULL AS "hasIcu" WHERE lower('ÄI') <> 'äi'`)
  if (!odd) return []
  const advice = 'A database with a locale such as en_US.UTF-8 or C.UTF-8 does not have this limit.'
  return [
    odd.hasIcu
      ? `The database's locale has its own rules for upper and lower case. Duebook uses Unicode's, so search cannot use indexes and is slower in large tables. ${advice}`
      : `The database's locale has its own rules for upper and lower case, and the server lacks ICU, so search may tell "Ä" from "ä". ${advice}`,
  ]
}

function moneyNotices({ models }: Catalog, { moneyLocale }: Facts): string[] {
  const columns = [...models.values()].flatMap((model) => [...model.columns.values()])
  if (moneyLocale === 'C' || !columns.some(({ sqlType }) => sqlType === 'money')) return []
  return [
    `With lc_monetary=${moneyLocale}, columns of the type money do not have two decimals. A backup of them means the same amounts only on a server that has the same setting. The type numeric has no such limit.`,
  ]
}
