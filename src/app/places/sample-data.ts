import { sql, type Context } from '../../index.js'
import { loadPlaces } from './iso-3166.js'

export async function addSamplePlaces(context: Context): Promise<void> {
  await loadPlaces(context)
  await context.db.execute(sql`UPDATE "Country" SET name = 'United Kingdom' WHERE code = 'GB'`)
  await context.db.execute(sql`
    INSERT INTO "Address" ("userId", street, city, "countryCode", "regionCode")
    SELECT id, split_part(address, E'\n', 1), city, 'GB', region FROM "User"
    JOIN (VALUES ('Bath', 'GB-BAS'), ('Cardiff', 'GB-CRF'), ('Leeds', 'GB-LDS'), ('York', 'GB-YOR'))
      AS town(city, region) ON city = split_part(address, E'\n', 2)
    ORDER BY id`)
}
