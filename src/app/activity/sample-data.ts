import { sql, type Context } from '../../index.js'

const STATUSES = [
  'Looking for a welding partner',
  'Away until next month',
  'Sanding the bookshelf',
  'Happy to teach the laser cutter',
]

export async function addSampleActivity({ db, now }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "SignIn" ("userId", "attemptedAt", succeeded)
    SELECT id, "lastSeenAt" - step * interval '31 hours', step > 0 OR id % 7 > 0
    FROM "User", generate_series(0, id % 5) step WHERE "lastSeenAt" IS NOT NULL ORDER BY 2`)
  await db.execute(sql`
    INSERT INTO "StatusUpdate" ("userId", text, "postedAt")
    SELECT id, (${STATUSES}::text[])[(id / 2 + step) % 4 + 1], ${now} - (id + step * 200) * interval '1 hour'
    FROM "User", generate_series(0, 1) step WHERE id % 2 = 0 AND "activatedAt" IS NOT NULL ORDER BY 3`)
}
