import type { Context } from './context.js'
import type { Link, Report } from './report.js'

export interface JobScope {
  model: string
}

export interface JobContext extends Context {
  /** Set when the button of one model started the run. */
  scope?: JobScope
  /** Aborted when the process is stopping. Check it between batches. */
  signal: AbortSignal
  /** Adds to a named count of this run, such as `count('invoices', 500)`. */
  count(name: string, by: number): void
  progress(done: number, total?: number): void
  /** Reports one item that failed while the run goes on. */
  problem(message: string, link?: Link): void
}

export interface Job {
  name: string
  label?: string
  description?: string
  /** A cron expression, read in the organisation's zone. */
  schedule: string
  /**
   * The models that it works on. On the Jobs page, running it takes an editor of each and reading its
   * results a viewer. By default those that have a button for it, or else all.
   */
  models?: string[]
  /** Does all that is due now or earlier, and says what it did in a sentence. */
  run(context: JobContext): Promise<string | undefined>
  /** Asked every two seconds, and starts a run between slots. A run must make it false. */
  wakesWhen?(context: Context): Promise<boolean>
  /** Says what `run` would do, and changes nothing. */
  preview?(context: Context & { scope?: JobScope }): Promise<Report>
}

export function defineJob(job: Job): Job {
  return job
}
