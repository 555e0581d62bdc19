import { sql, type Context } from '../../index.js'

export async function addSampleProjects({ db, now, today }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Project" ("profileId", name, color)
    SELECT p.id, name, color FROM "Profile" p
    JOIN (VALUES (2, 'Oak bookshelf', '#b5793a'), (3, 'Weather station', '#2f80ed'),
      (5, 'Cargo bike', '#27ae60'), (7, 'Glaze tests', '#9b51e0')) sample(every, name, color)
      ON p.id % every = 0
    ORDER BY p.id`)
  await db.execute(sql`
    INSERT INTO "Tag" ("profileId", name)
    SELECT DISTINCT "profileId", tag FROM "Project", unnest(ARRAY['urgent', 'weekend']) tag`)
  await db.execute(sql`
    INSERT INTO "Task" ("projectId", name, priority, "dueOn", "completedAt")
    SELECT p.id, task, (p.id + step) % 3, ${today} + (step * 9 - 14 + p.id % 5)::integer,
      CASE WHEN step <= p.id % 3 THEN ${now} - (12 - step * 3) * interval '1 day' END
    FROM "Project" p,
      unnest(ARRAY['Draw the plan', 'Order materials', 'Book the workshop']) WITH ORDINALITY sample(task, step)
    ORDER BY p.id, step`)
  await db.execute(sql`
    INSERT INTO "_TagToTask" ("A", "B")
    SELECT tag.id, task.id FROM "Task" task
    JOIN "Project" project ON project.id = task."projectId"
    JOIN "Tag" tag ON tag."profileId" = project."profileId"
      AND tag.name = CASE task.priority WHEN 2 THEN 'urgent' WHEN 0 THEN 'weekend' END`)
}
