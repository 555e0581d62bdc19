import { sql, type Context } from '../../index.js'

const PURPOSES = ['Committee meeting', 'Sewing class', 'Timber run', 'Sign making', 'Photo shoot']

export async function addSampleBookings({ db, today, timeZone }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Asset" (name, kind) VALUES ('Meeting room', 'ROOM'), ('Studio', 'ROOM'),
      ('Van', 'VEHICLE'), ('Laser cutter', 'EQUIPMENT')`)
  await db.execute(sql`
    INSERT INTO "Booking" ("assetId", "startsAt", "endsAt", purpose, "userId")
    SELECT a.id, start, start + interval '2 hours', (${PURPOSES}::text[])[(a.id - 1) % 5 + 1],
      (SELECT id FROM "User" ORDER BY id OFFSET a.id * 5 + day + 3 LIMIT 1)
    FROM "Asset" a, generate_series(-3, 6) day,
      LATERAL (SELECT (${today} + day + make_time(9 + a.id % 4 * 2, 0, 0)) AT TIME ZONE ${timeZone}::text AS start) slot
    WHERE (a.id + day) % 2 = 0 ORDER BY start`)
  await db.execute(sql`
    INSERT INTO "WeeklySlot" ("assetId", name, weekday, "from", "to")
    SELECT a.id, sample.name, weekday::"Weekday", starts::time, ends::time
    FROM (VALUES ('Studio', 'Life drawing', 'TUESDAY', '18:00', '20:00'),
      ('Studio', 'Pottery course', 'TUESDAY', '20:00', '21:30'),
      ('Laser cutter', 'Overnight jobs', 'SUNDAY', '22:00', '06:00')) sample(asset, name, weekday, starts, ends)
    JOIN "Asset" a ON a.name = sample.asset`)
}
