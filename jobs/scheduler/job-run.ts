import type { Link } from '../../src/schema/declarations/report.js'

/** A run that reported a problem has `failed`, and its summary says what it did all the same. */
export type RunStatus = 'running' | 'succeeded' | 'failed' | 'interrupted' | 'cancelled'

export interface JobRun {
  id: string
  job: string
  label: string
  status: RunStatus
  /** It counts as `running`, but waits for an earlier run of the same job to end. */
  isWaiting: boolean
  /** "Scheduler", "Command line", or a staff member's e-mail address. */
  startedBy: string
  startedAt: string
  durationMs: number | null
  summary: string | null
  counts: Record<string, number>
  progress: { done: number; total: number | null } | null
  /** The first errors; `errorCount` counts them all. */
  errors: { message: string; link?: Link }[]
  errorCount: number
  /** Set when it stands for several scheduled runs in a row that did nothing and ended alike. */
  repeats: { count: number; since: string } | null
}

export interface JobStatus {
  name: string
  label: string
  description: string | null
  scheduleInWords: string
  /** Null while paused. */
  nextRunAt: string | null
  isPaused: boolean
  /** A slot has passed, by more than the scheduler needs, and nothing ran. */
  isOverdue: boolean
  lastRun: JobRun | null
}

export interface StartedRun {
  id: string
  /** Never rejects: a failure is the run's status. */
  finished: Promise<JobRun>
}
