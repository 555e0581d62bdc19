import { counted, sql, type Context, type JobContext, type Report } from '../../index.js'
import { mailRuns } from './mail.js'

const BATCH_SIZE = 2000
const NOTHING_DUE = 'No survey is due.'

export async function openDueRuns(context: JobContext): Promise<string> {
  let total = 0
  while (!context.signal.aborted) {
    const opened = await context.db.transaction((db) => openBatch({ ...context, db }))
    if (opened === 0) break
    total += opened
    context.count('runs', opened)
    context.progress(total)
  }
  return total === 0 ? NOTHING_DUE : `Opened ${counted(total, 'survey run')}.`
}

/** The unique index on open runs picks one of two writers, and only that one queues the mail. */
async function openBatch(context: Context): Promise<number> {
  const { db, now } = context
  const runs = await db.query<{ id: number }>(sql`
    INSERT INTO "SurveyRun" ("surveyId", "userId", "createdAt")
    SELECT "surveyId", "userId", ${now} FROM "SurveyEnrolment"
    WHERE "dueAt" <= ${now} ORDER BY "dueAt", id LIMIT ${BATCH_SIZE} FOR KEY SHARE
    ON CONFLICT DO NOTHING RETURNING id`)
  const ids = runs.map(({ id }) => id)
  if (ids.length > 0) await mailRuns(context, ids)
  return ids.length
}

export async function previewDueRuns({ db, now }: Context): Promise<Report> {
  const due = await db.query<{ name: string; count: number }>(sql`
    SELECT s.name, count(*)::integer FROM "SurveyEnrolment" e JOIN "Survey" s ON s.id = e."surveyId"
    WHERE e."dueAt" <= ${now} GROUP BY s.id ORDER BY s.name`)
  if (due.length === 0) return { summary: NOTHING_DUE, counts: { runs: 0 } }
  const total = due.reduce((sum, { count }) => sum + count, 0)
  return {
    summary: `This opens ${counted(total, 'survey run')}, and mails each member a link.`,
    counts: { runs: total },
    table: {
      columns: ['Survey', 'Members due'],
      rows: due.map(({ name, count }) => [name, count]),
    },
  }
}
