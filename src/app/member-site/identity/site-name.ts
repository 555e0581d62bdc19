import { sql, type Context } from '../../../index.js'

/** The organisation's name, once it has one. */
export async function siteName({ db, catalog }: Context): Promise<string | undefined> {
  if (!catalog.models.has('Organisation')) return undefined
  const [organisation] = await db.query<{ name: string }>(sql`SELECT name FROM "Organisation"`)
  return organisation?.name || undefined
}
