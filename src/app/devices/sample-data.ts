import { sql, type Context } from '../../index.js'

export async function addSampleDevices({ db, now }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Device" (name, "lastHeartbeatAt") VALUES
      ('Front door reader', ${now}), ('Laser cutter PC', ${now} - interval '3 hours'),
      ('Design desk 1', ${now} - interval '1 day'), ('Design desk 2', NULL)`)
  await db.execute(sql`
    INSERT INTO "Licence" (name, vendor)
    VALUES ('CAD suite', 'Example Software'), ('Cutter driver', 'Sample Machines')`)
  await db.execute(sql`
    INSERT INTO "_DeviceToLicence" ("A", "B")
    SELECT d.id, l.id FROM "Device" d JOIN "Licence" l
      ON d.name = 'Laser cutter PC' OR (d.name LIKE 'Design%' AND l.name = 'CAD suite')`)
}
