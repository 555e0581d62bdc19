import { Refusal } from '../../src/base/refusal.js'
import type { Database } from '../../src/database/connection.js'
import type { Context } from '../../src/schema/declarations/context.js'
import type { Job } from '../../src/schema/declarations/define-job.js'
import type { Report } from '../../src/schema/declarations/report.js'
import { live } from '../../src/settings/live.js'
import { isInFuture } from './as-of.js'
import { findJob, listJobs, type ListedJob } from './job-list.js'
import type { JobRun, JobStatus, StartedRun } from './job-run.js'
import { jobStatuses, setPaused } from './job-status.js'
import { createLauncher } from './launcher.js'
import { previewJob, type RunOptions } from './preview.js'
import { findRun, listRuns, type RunsPage } from './run-history.js'
import { requestCancel, type RunRequest } from './run-queue.js'

/** Work that is done once, such as an import. Tasks of one name run one after another. */
export interface Task {
  name: string
  label: string
  run: Job['run']
}

export type Occasion = Pick<RunRequest, 'slot' | 'resumes'>

export interface Runner {
  jobs: ListedJob[]
  /** Answers at once. While the job is at work, the new run waits for its turn. */
  start(name: string, options: RunOptions & { startedBy: string }): Promise<StartedRun>
  /** Gives nothing when some process already has a run for this occasion. */
  startOnce(name: string, occasion: Occasion): Promise<StartedRun | undefined>
  /** An interrupted task is not picked up again: its work lived in the process that died. */
  startTask(task: Task, options: { startedBy: string }): Promise<StartedRun>
  /** Its statements have the time limit of a page. */
  preview(name: string, options?: RunOptions): Promise<Report>
  /** Aborts the run's signal, in whichever process it is. A run that has ended stays as it is. */
  cancel(id: string): Promise<JobRun>
  run(id: string): Promise<JobRun>
  runs(filter?: { job?: string; page?: number }): Promise<RunsPage>
  status(): Promise<JobStatus[]>
  setPaused(name: string, isPaused: boolean): Promise<void>
  /** Aborts the signals of this process's runs, and waits until they have ended. */
  stop(): Promise<void>
}

export function createRunner(context: Context & { db: Database }): Runner {
  const { db } = context
  const jobs = listJobs(context)
  const launcher = createLauncher(context)
  const limited = live({ ...context, db: db.limitedTo(context.settings.querySeconds) })
  return {
    jobs,
    async start(name, { startedBy, scope, asOf }) {
      const { label, definition } = findJob(jobs, name)
      if (asOf !== undefined && (await isInFuture(context, asOf))) {
        throw new Refusal(`${asOf} is in the future, so the job can only be previewed for it.`)
      }
      const request = { job: name, label, startedBy, scope, asOf }
      return certain(await launcher.joinOrLaunch(request, (given) => definition.run(given)))
    },
    async startOnce(name, occasion) {
      const { label, definition } = findJob(jobs, name)
      const request = { job: name, label, startedBy: 'Scheduler', ...occasion }
      return launcher.launch(request, (given) => definition.run(given))
    },
    async startTask({ name, label, run }, { startedBy }) {
      if (jobs.some((job) => job.name === name)) {
        throw new Refusal(`A task cannot be named "${name}", because a job has that name.`)
      }
      return certain(await launcher.launch({ job: name, label, startedBy, isTask: true }, run))
    },
    preview: async (name, options = {}) => previewJob(limited, findJob(jobs, name), options),
    async cancel(id) {
      await requestCancel(db, (await findRun(db, id)).id)
      return findRun(db, id)
    },
    run: (id) => findRun(db, id),
    runs: (filter = {}) => listRuns(db, filter),
    status: () => jobStatuses(context, jobs),
    setPaused: async (name, isPaused) => setPaused(db, findJob(jobs, name).name, isPaused),
    stop: launcher.stop,
  }
}

/** Only a request with an occasion can lose to another process. */
function certain(run: StartedRun | undefined): StartedRun {
  if (!run) throw new Error('The run could not be recorded')
  return run
}
