import type { Link } from '../src/schema/report.js'

export type RunStatus = 'running' | 'succeeded' | 'failed' | 'interrupted'

export interface JobRun {
  id: string
  job: string
  status: RunStatus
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
