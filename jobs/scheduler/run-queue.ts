// A run is alive exactly as long as its process holds an advisory lock on the run's id.
import type { Clock } from '../../src/database/clock.js'
import type { Queryable } from '../../src/database/queryable.js'
import { raw, sql, type Sql } from '../../src/database/sql.js'
import type { JobScope } from '../../src/schema/declarations/define-job.js'
import type { LockSession } from './lock-session.js'

export interface RunRequest {
  job: string
  label: string
  startedBy: string
  scope?: JobScope
  asOf?: string
  slot?: Date
  resumes?: string
  /** A task writes its own entry in history. */
  isTask?: boolean
}

export interface QueuedRun {
  id: string
  startedAt: Date
}

export type Turn = 'waiting' | 'running' | 'cancelled' | 'interrupted'
type Session = Pick<Queryable, 'query'>

export const UNFINISHED = sql`status IN ('waiting', 'running')`
/** Ended, and was asked to do all that was due. */
export const COVERS_ALL = sql`scope IS NULL AND as_of IS NULL AND status IN ('succeeded', 'failed', 'cancelled')`
const LOCK_CLASS = raw('1685418338')
const UNIQUE_VIOLATION = '23505'
const lockKey = (id: Sql): Sql => sql`(${id} % 2147483647)::int`

/** Nothing is queued when another process has taken the slot, a later one, or the interrupted run. */
export async function enqueue(
  session: LockSession,
  { now }: Clock,
  { job, label, startedBy, scope, asOf, slot, resumes }: RunRequest,
): Promise<QueuedRun | undefined> {
  // The lock comes first, so that nobody sees the row without it.
  const [{ id }] = (await session.hold(sql`
    SELECT id, pg_advisory_lock(${LOCK_CLASS}, ${lockKey(sql`id`)})
    FROM nextval(pg_get_serial_sequence('duebook.job_runs', 'id')) id`)) as [{ id: string }]
  const insertion = sql`
    INSERT INTO duebook.job_runs (id, job, label, started_by, started_at, scope, as_of, slot, resumes)
    OVERRIDING SYSTEM VALUE
    SELECT ${id}, ${job}, ${label}, ${startedBy}, ${now}, ${scope?.model}, ${asOf}, ${slot}, ${resumes}
    WHERE NOT EXISTS (
      SELECT FROM duebook.job_runs WHERE job = ${job} AND slot > ${slot} AND slot <= ${now})
    ON CONFLICT DO NOTHING
    RETURNING id, started_at AS "startedAt"`
  let run: QueuedRun | undefined
  try {
    run = (await session.query<QueuedRun>(insertion))[0]
    return run
  } finally {
    if (!run) await session.hold(unlock(id))
  }
}

/** Lets a waiting run begin if no other run of its job is ahead of it. */
export async function takeTurn(session: Session, { now }: Clock, id: string): Promise<Turn> {
  await closeAbandonedRuns(session)
  try {
    await session.query(sql`
      UPDATE duebook.job_runs run SET status = 'running', started_at = ${now}
      WHERE id = ${id} AND status = 'waiting' AND NOT EXISTS (
        SELECT FROM duebook.job_runs
        WHERE job = run.job AND ${UNFINISHED} AND (status = 'running' OR id < run.id))`)
  } catch (error) {
    if ((error as { code?: string }).code !== UNIQUE_VIOLATION) throw error
  }
  return turnOf(session, id)
}

export async function closeAbandonedRuns(session: Session): Promise<void> {
  // An update, unlike a plain read, looks again at a row whose run ended during the statement.
  await session.query(sql`
    UPDATE duebook.job_runs
    SET status = CASE WHEN cancel_requested THEN 'cancelled' ELSE 'interrupted' END
    WHERE ${UNFINISHED} AND ${lockKey(sql`id`)} NOT IN (
      SELECT objid::int FROM pg_locks
      WHERE locktype = 'advisory' AND classid = ${LOCK_CLASS} AND objsubid = 2 AND granted
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`)
}

export async function turnOf(session: Session, id: string): Promise<Turn> {
  const [run] = await session.query<{ turn: Turn }>(sql`
    SELECT CASE WHEN cancel_requested THEN 'cancelled' ELSE status END AS turn
    FROM duebook.job_runs WHERE id = ${id}`)
  return run?.turn ?? 'interrupted'
}

/** A waiting run ends here and now; a running one when its process has seen the request. */
export async function requestCancel(session: Session, id: string): Promise<void> {
  await session.query(sql`
    UPDATE duebook.job_runs
    SET cancel_requested = true, status = CASE status WHEN 'waiting' THEN 'cancelled' ELSE status END
    WHERE id = ${id} AND ${UNFINISHED}`)
}

/** Without parameters, whose portal would keep a snapshot in an open transaction. */
export function unlock(id: string): Sql {
  return sql`SELECT pg_advisory_unlock(${LOCK_CLASS}, ${lockKey(raw(String(BigInt(id))))})`
}
