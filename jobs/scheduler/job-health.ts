import { sql } from '../../src/database/sql.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { ListedJob } from './job-list.js'

export interface JobHealth {
  name: string
  /** Null while the job has no success on record. */
  secondsSinceSuccess: number | null
  /** Of the last run that reached its end. */
  lastSeconds: number | null
  isPaused: boolean
}

/** Covers the runs of every process. A run for one model or an earlier instant is no success here. */
export function jobHealth({ db, now }: Context, jobs: ListedJob[]): Promise<JobHealth[]> {
  return db.query<JobHealth>(sql`
    SELECT name,
      (SELECT greatest(extract(epoch FROM ${now} - started_at) - duration_ms / 1000, 0)::float8
        FROM duebook.job_runs WHERE job = name AND status = 'succeeded' AND scope IS NULL AND as_of IS NULL
        ORDER BY id DESC LIMIT 1) AS "secondsSinceSuccess",
      (SELECT duration_ms / 1000 FROM duebook.job_runs
        WHERE job = name AND status IN ('succeeded', 'failed') ORDER BY id DESC LIMIT 1) AS "lastSeconds",
      EXISTS (SELECT FROM duebook.paused_jobs WHERE job = name) AS "isPaused"
    FROM unnest(${jobs.map(({ name }) => name)}::text[]) name`)
}
