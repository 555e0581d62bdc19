import { sql, type Context } from '../../index.js'

export async function addSampleEvents({ db, now, today }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Event" (name, "heldOn", "isOpen", "participantsChangedAt")
    SELECT name, ${today} + ahead, open, ${now} - interval '2 days'
    FROM (VALUES ('Robot race', -12, true), ('Open evening', 4, true), ('Welding taster', 9, false),
      ('Soapbox derby', 30, true)) sample(name, ahead, open)`)
  await db.execute(sql`
    INSERT INTO "Participant" ("eventId", "userId", place)
    SELECT e.id, u.id, CASE WHEN e."heldOn" < ${today} AND u.n > 3 THEN 7 - u.n ELSE 0 END
    FROM "Event" e, LATERAL (
      SELECT id, row_number() OVER (ORDER BY id) AS n FROM "User" WHERE id % 7 = e.id % 7 ORDER BY id LIMIT 6) u`)
  await db.execute(sql`
    INSERT INTO "OpeningHours" ("openOn", opens, closes, "isOverride", reason)
    SELECT ${today} + ahead, TIME '09:00', TIME '18:00', false, NULL FROM generate_series(0, 13) ahead
    UNION ALL VALUES (${today} + 4, TIME '09:00', TIME '22:00', true, 'Open evening'),
      (${today} + 8, NULL, NULL, true, 'Closed for stocktaking')`)
}
