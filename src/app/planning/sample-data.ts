import { sql, type Context } from '../../index.js'

export async function addSamplePlanning({ db, now, today }: Context): Promise<void> {
  await db.execute(sql`
    UPDATE "Task" SET "durationMinutes" = 60 * (1 + id % 3), "notBeforeOn" = ${today} + id % 4
    WHERE "completedAt" IS NULL`)
  await db.execute(sql`
    INSERT INTO "TaskPlan" ("taskId", "plannedOn", minutes)
    SELECT id, "notBeforeOn" + step * 2, 60 FROM "Task", generate_series(1, id % 4) step
    WHERE "notBeforeOn" IS NOT NULL AND step * 60 <= "durationMinutes"`)
  await db.execute(sql`
    INSERT INTO "Chore" (name, weekdays, times) VALUES
      ('Empty the dust extractor', '{MONDAY,WEDNESDAY,FRIDAY}', '{18:00}'),
      ('Check the kiln', '{TUESDAY,THURSDAY,SATURDAY,SUNDAY}', '{09:00,21:00}'),
      ('Water the plants', '{MONDAY,THURSDAY}', '{10:00}'),
      ('Put the bins out', '{SUNDAY}', '{20:00}')`)
  await db.execute(sql`
    INSERT INTO "ChoreCompletion" ("choreId", "doneAt")
    SELECT id, ${now} - ((id - 1) * 2 + week * 7) * interval '1 day' - interval '1 hour'
    FROM "Chore", generate_series(0, 2) week ORDER BY 2`)
}
