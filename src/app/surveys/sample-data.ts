import { sql, type Context } from '../../index.js'

const ANSWERS = ['More evening hours, please.', 'A second lathe would help.', 'All is well.']

export async function addSampleSurveys({ db, now }: Context): Promise<void> {
  await db.execute(sql`
    INSERT INTO "Survey" (name, question, "intervalDays") VALUES
      ('Satisfaction', 'What would make the workshop better for you?', 90),
      ('Safety check', 'Have you noticed anything unsafe this month?', 30)`)
  await db.execute(sql`
    INSERT INTO "SurveyEnrolment" ("surveyId", "userId")
    SELECT s.id, u.id FROM "Survey" s JOIN "User" u ON u.id % (s.id + 1) = 0`)
  await db.execute(sql`
    INSERT INTO "SurveyRun" ("surveyId", "userId", "createdAt", "submittedAt", answer)
    SELECT "surveyId", "userId", at - interval '2 days', CASE WHEN id % 4 > 0 THEN at END,
      CASE WHEN id % 4 > 0 THEN (${ANSWERS}::text[])[id % 3 + 1] END
    FROM "SurveyEnrolment", LATERAL (SELECT ${now} - (id * 7 % 45) * interval '1 day' AS at) answered
    WHERE id % 5 > 0`)
}
