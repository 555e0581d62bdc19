import { Refusal } from '../../src/base/refusal.js'
import type { Queryable } from '../../src/database/queryable.js'
import { empty, sql, type Sql } from '../../src/database/sql.js'
import type { JobRun } from './job-run.js'
import { closeAbandonedRuns, UNFINISHED } from './run-queue.js'
import type { Figures } from './tally.js'

export interface RunsPage {
  runs: JobRun[]
  total: number
  perPage: number
}

export type Ending = Figures & Pick<JobRun, 'status' | 'summary' | 'durationMs'>

interface StoredRun extends Omit<JobRun, 'startedAt' | 'repeats'> {
  startedAt: Date
  repeats: number
  since: Date | null
}

const RUNS_PER_PAGE = 20

export async function findRun(db: Queryable, id: string): Promise<JobRun> {
  await closeAbandonedRuns(db)
  const [run] = /^\d{1,18}$/.test(id) ? await selectRuns(db, sql`WHERE id = ${id}`) : []
  if (!run) throw new Refusal(`There is no run with the number "${id}".`, { kind: 'missing' })
  return run
}

/** Newest first. */
export async function listRuns(
  db: Queryable,
  { job, page = 1 }: { job?: string; page?: number },
): Promise<RunsPage> {
  await closeAbandonedRuns(db)
  const where = job === undefined ? empty : sql`WHERE job = ${job}`
  const runs = await selectRuns(
    db,
    sql`${where} ORDER BY id DESC LIMIT ${RUNS_PER_PAGE} OFFSET ${(page - 1) * RUNS_PER_PAGE}`,
  )
  const [counted] = await db.query<{ total: number }>(
    sql`SELECT count(*)::int AS total FROM duebook.job_runs ${where}`,
  )
  return { runs, total: counted?.total ?? 0, perPage: RUNS_PER_PAGE }
}

/** For each job the run at work, or else the newest. */
export function lastRuns(db: Queryable, jobs: string[]): Promise<JobRun[]> {
  return selectRuns(
    db,
    sql`WHERE id IN (
      SELECT coalesce(
        (SELECT id FROM duebook.job_runs WHERE job = name AND status = 'running'),
        (SELECT max(id) FROM duebook.job_runs WHERE job = name))
      FROM unnest(${jobs}::text[]) name)`,
  )
}

async function selectRuns(db: Queryable, rest: Sql): Promise<JobRun[]> {
  const rows = await db.query<StoredRun>(sql`
    SELECT id, job, label, CASE WHEN ${UNFINISHED} THEN 'running' ELSE status END AS status,
      status = 'waiting' AS "isWaiting", started_by AS "startedBy", started_at AS "startedAt",
      duration_ms AS "durationMs", summary, counts, progress, errors, error_count AS "errorCount",
      repeats, repeats_since AS since
    FROM duebook.job_runs ${rest}`)
  return rows.map(({ startedAt, repeats, since, ...row }) => ({
    ...row,
    startedAt: startedAt.toISOString(),
    repeats: since && { count: repeats, since: since.toISOString() },
  }))
}

export function saveFigures(id: string, figures: Figures): Sql {
  return sql`UPDATE duebook.job_runs SET ${assignments(figures)} WHERE id = ${id}`
}

export function saveEnding(id: string, ending: Ending): Sql {
  return sql`
    UPDATE duebook.job_runs
    SET status = ${ending.status}, summary = ${ending.summary}, duration_ms = ${ending.durationMs},
      ${assignments(ending)}
    WHERE id = ${id}`
}

function assignments({ counts, progress, errors, errorCount }: Figures): Sql {
  return sql`counts = ${JSON.stringify(counts)}, progress = ${progress && JSON.stringify(progress)},
    errors = ${JSON.stringify(errors)}, error_count = ${errorCount}`
}
