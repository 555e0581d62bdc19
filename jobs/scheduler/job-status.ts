import type { Queryable } from '../../src/database/queryable.js'
import { sql } from '../../src/database/sql.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { ListedJob } from './job-list.js'
import type { JobStatus } from './job-run.js'
import { lastRuns } from './run-history.js'
import { closeAbandonedRuns, COVERS_ALL, UNFINISHED } from './run-queue.js'

export interface JobState {
  job: ListedJob
  now: Date
  isPaused: boolean
  isBusy: boolean
  /** The newest slot that has come and has a run. */
  lastSlot: Date | null
  /** When the last run of all that was due began. */
  ranAt: Date | null
  /** An interrupted run whose work no later run has covered. */
  interruptedRun: string | null
  /** How many runs in a row have died without a word, and when the last of them began. */
  crashes: number
  crashedAt: Date | null
}

const OVERDUE_AFTER_MS = 5 * 60_000

export async function jobStatuses(context: Context, jobs: ListedJob[]): Promise<JobStatus[]> {
  const states = await jobStates(context, jobs)
  const names = jobs.map(({ name }) => name)
  const runs = await lastRuns(context.db, names)
  return states.map((state) => {
    const { name, label, definition, schedule } = state.job
    return {
      name,
      label,
      description: definition.description ?? null,
      scheduleInWords: schedule.inWords,
      nextRunAt: state.isPaused ? null : (schedule.next(state.now)?.toISOString() ?? null),
      isPaused: state.isPaused,
      isOverdue: isOverdue(state),
      lastRun: runs.find((run) => run.job === name) ?? null,
    }
  })
}

export async function jobStates({ db, now }: Context, jobs: ListedJob[]): Promise<JobState[]> {
  await closeAbandonedRuns(db)
  const rows = await db.query<Omit<JobState, 'job'>>(sql`
    SELECT ${now} AS now,
      EXISTS (SELECT FROM duebook.paused_jobs WHERE job = name) AS "isPaused",
      EXISTS (SELECT FROM duebook.job_runs WHERE job = name AND ${UNFINISHED}) AS "isBusy",
      (SELECT max(slot) FROM duebook.job_runs WHERE job = name AND slot <= ${now}) AS "lastSlot",
      (SELECT started_at FROM duebook.job_runs WHERE job = name AND ${COVERS_ALL}
        ORDER BY id DESC LIMIT 1) AS "ranAt",
      (SELECT CASE status WHEN 'interrupted' THEN id END FROM duebook.job_runs
        WHERE job = name AND (status = 'interrupted' OR (${COVERS_ALL}))
        ORDER BY id DESC LIMIT 1) AS "interruptedRun",
      crashes, "crashedAt"
    FROM unnest(${jobs.map(({ name }) => name)}::text[]) WITH ORDINALITY AS given (name, place),
      LATERAL (
        SELECT count(*)::int AS crashes, max(started_at) AS "crashedAt" FROM duebook.job_runs
        WHERE job = name AND status = 'interrupted' AND id > coalesce(
          (SELECT id FROM duebook.job_runs WHERE job = name AND duration_ms IS NOT NULL
            ORDER BY id DESC LIMIT 1), 0)) crashed
    ORDER BY place`)
  return rows.map((row, index) => ({ ...row, job: jobs[index] as ListedJob }))
}

function isOverdue({ job, now, isPaused, isBusy, ranAt }: JobState): boolean {
  if (isPaused || isBusy) return false
  const slot = job.schedule.latest(new Date(now.getTime() - OVERDUE_AFTER_MS))
  return slot !== undefined && (ranAt === null || ranAt < slot)
}

export async function setPaused(db: Queryable, job: string, isPaused: boolean): Promise<void> {
  await db.execute(
    isPaused
      ? sql`INSERT INTO duebook.paused_jobs VALUES (${job}) ON CONFLICT DO NOTHING`
      : sql`DELETE FROM duebook.paused_jobs WHERE job = ${job}`,
  )
}
