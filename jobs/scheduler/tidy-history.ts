import { sql, type Sql } from '../../src/database/sql.js'
import type { Context } from '../../src/schema/declarations/context.js'
import { COVERS_ALL, UNFINISHED } from './run-queue.js'

const DAYS_KEPT = 90

export async function tidyHistory({ db, now }: Context, endedRun: string): Promise<void> {
  await db.execute(foldRepeat(endedRun))
  await db.execute(removeOldRuns(now))
}

/** A scheduled run that counted nothing takes the place of the one before, if that ended alike. */
function foldRepeat(id: string): Sql {
  return sql`
    WITH earlier AS (
      DELETE FROM duebook.job_runs earlier USING duebook.job_runs run
      WHERE run.id = ${id} AND run.status IN ('succeeded', 'failed')
        AND NOT EXISTS (SELECT FROM json_each_text(run.counts) WHERE value <> '0')
        AND earlier.id = (SELECT max(id) FROM duebook.job_runs WHERE job = run.job AND id < run.id)
        AND earlier.slot < run.slot
        AND (earlier.status, earlier.summary, earlier.counts::text, earlier.errors::text)
          IS NOT DISTINCT FROM (run.status, run.summary, run.counts::text, run.errors::text)
      RETURNING earlier.repeats, coalesce(earlier.repeats_since, earlier.started_at) AS since)
    UPDATE duebook.job_runs SET repeats = earlier.repeats + 1, repeats_since = earlier.since
    FROM earlier WHERE id = ${id}`
}

/** The runs that the scheduler reasons from stay, or a yearly job would run every 90 days. */
function removeOldRuns(now: Sql): Sql {
  return sql`
    DELETE FROM duebook.job_runs run
    WHERE started_at < ${now} - make_interval(days => ${DAYS_KEPT}) AND NOT ${UNFINISHED}
      AND (slot IS NULL OR EXISTS (SELECT FROM duebook.job_runs WHERE job = run.job AND slot > run.slot))
      AND EXISTS (SELECT FROM duebook.job_runs WHERE job = run.job AND id > run.id AND ${COVERS_ALL})`
}
