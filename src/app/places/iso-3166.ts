// The data is that of the package iso-3166 (MIT, © Titus Wormer), which takes it from Wikipedia.
import { sql, type Context } from '../../index.js'

/** Adds what is missing and changes nothing, so names that staff have changed stay. */
export async function loadPlaces(
  context: Context,
): Promise<{ countries: number; regions: number }> {
  const { iso31661 } = await import('iso-3166')
  const countries = await context.db.execute(sql`
    INSERT INTO "Country" (code, name)
    SELECT alpha2, name FROM json_to_recordset(${JSON.stringify(iso31661)}) AS iso(alpha2 text, name text)
    ON CONFLICT DO NOTHING`)
  return { countries, regions: await loadRegions(context) }
}

/** For one country, or for all that there are. */
export async function loadRegions({ db }: Context, country = ''): Promise<number> {
  const { iso31662 } = await import('iso-3166')
  const regions = iso31662.filter(({ code }) => code.startsWith(country))
  return db.execute(sql`
    INSERT INTO "Region" (code, name, "countryCode")
    SELECT iso.code, iso.name, c.code
    FROM json_to_recordset(${JSON.stringify(regions)}) AS iso(code text, name text)
    JOIN "Country" c ON c.code = left(iso.code, 2) ORDER BY iso.code
    ON CONFLICT DO NOTHING`)
}
