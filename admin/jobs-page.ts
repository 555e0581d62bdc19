import { setTimeout as pause } from 'node:timers/promises'
import { z } from 'zod'
import { findJob } from '../jobs/job-list.js'
import type { JobRun } from '../jobs/job-run.js'
import { runInWords } from '../jobs/run-in-words.js'
import type { Runner } from '../jobs/runner.js'
import type { Context } from '../src/context.js'
import { Refusal } from '../src/refusal.js'
import type { JobScope } from '../src/schema/define-job.js'
import { hasRole, type Role, type Staff } from '../src/staff/roles.js'
import type { ActionAnswer, JobsAnswer, Notice } from './protocol.js'

export interface JobsRequest {
  runner: Runner
  context: Context
  method: 'get' | 'post'
  query?: unknown
  body?: unknown
}

const PATIENCE_MS = 500
const NOTICE_TYPES: Record<JobRun['status'], Notice['type']> = {
  running: 'info',
  succeeded: 'success',
  failed: 'error',
  interrupted: 'error',
  cancelled: 'info',
}

const jobName = z.string('Give the name of one job.').regex(/^[^\0]{0,200}$/, 'No job has that name.')
const runId = z
  .union([z.string().max(200), z.int()], 'Give the number of one run.')
  .transform(String)
const BAD_PAGE = 'The page must be a whole number from 1 to 999,999.'
const querySchema = z.object({
  job: jobName.optional(),
  preview: jobName.optional(),
  run: runId.optional(),
  page: z
    .union([z.string(), z.number().transform(String)], BAD_PAGE)
    .refine((page) => /^([1-9]\d{0,5})?$/.test(page), BAD_PAGE)
    .optional(),
})
const commandSchema = z.discriminatedUnion(
  'command',
  [
    z.object({ command: z.enum(['run', 'pause', 'resume']), job: jobName }),
    z.object({ command: z.literal('cancel'), run: runId }),
  ],
  'The command must be run, pause, resume or cancel.',
)

export async function answerJobsPage(request: JobsRequest): Promise<JobsAnswer | ActionAnswer> {
  requireRole(request.context, 'viewer', 'Sign in to see the jobs.')
  return request.method === 'post' ? obey(request) : read(request)
}

function requireRole({ staff }: Context, least: Role, refusal: string): Staff {
  if (!staff || !hasRole(staff, least)) throw new Refusal(refusal, { kind: 'forbidden' })
  return staff
}

async function read({ runner, context, query }: JobsRequest): Promise<JobsAnswer | ActionAnswer> {
  const { job, preview, run, page } = parse(querySchema, query)
  if (run !== undefined) return { run: await runner.run(run) }
  if (preview !== undefined) return { preview: await runner.preview(preview) }
  const jobs = await runner.status()
  const { runs, total, perPage } = await runner.runs({
    job: job || undefined,
    page: Number(page || 1),
  })
  const schedulerIsOn = context.settings.jobsAreOn
  return { schedulerIsOn, jobs, runs, runsTotal: total, runsPerPage: perPage }
}

function parse<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input ?? {})
  if (!result.success) throw new Refusal(result.error.issues.map(({ message }) => message).join(' '))
  return result.data
}

async function obey({ runner, context, body }: JobsRequest): Promise<ActionAnswer> {
  const order = parse(commandSchema, body)
  if (order.command === 'cancel') {
    requireRole(context, 'editor', 'Only an editor or an admin may cancel a run.')
    const run = await runner.cancel(order.run)
    if (run.status !== 'running') return report(run)
    return { run, notice: { type: 'info', message: `${run.label} is stopping.` } }
  }
  if (order.command === 'run') {
    const staff = requireRole(context, 'editor', 'Only an editor or an admin may run a job.')
    return startAndReport(runner, order.job, { staff })
  }
  requireRole(context, 'admin', 'Only an admin may pause or resume a job.')
  const { name, label } = findJob(runner.jobs, order.job)
  const isPaused = order.command === 'pause'
  await runner.setPaused(name, isPaused)
  const message = isPaused
    ? `${label} is paused. It runs only when someone starts it.`
    : `${label} runs on its schedule again.`
  return { notice: { type: 'success', message } }
}

/** The caller has checked the role. A quick run is answered with its result, a slow one as begun. */
export async function startAndReport(
  runner: Runner,
  name: string,
  { staff, scope }: { staff: Staff; scope?: JobScope },
): Promise<ActionAnswer> {
  const { id, finished } = await runner.start(name, { startedBy: staff.email, scope })
  const ended = await Promise.race([finished, pause(PATIENCE_MS, undefined, { ref: false })])
  return report(ended ?? (await runner.run(id)))
}

function report(run: JobRun): ActionAnswer {
  return { run, notice: { type: NOTICE_TYPES[run.status], message: runInWords(run) } }
}
