import type { JobContext } from '../../src/schema/declarations/define-job.js'
import type { JobRun } from './job-run.js'

export type Figures = Pick<JobRun, 'counts' | 'progress' | 'errors' | 'errorCount'>

/** What a run reports as it goes. It is kept in memory, so reporting each row costs no query. */
export interface Tally extends Pick<JobContext, 'count' | 'progress' | 'problem'> {
  /** Records what ended the run, ahead of the problems so that it is never cut off. */
  failure(message: string): void
  figures(): Figures
}

const ERRORS_KEPT = 50
const LONGEST_MESSAGE = 2000

export function createTally(): Tally {
  const counts = new Map<string, number>()
  const errors: Figures['errors'] = []
  let errorCount = 0
  let progress: Figures['progress'] = null
  return {
    count(name, by) {
      counts.set(name, (counts.get(name) ?? 0) + by)
    },
    progress(done, total) {
      progress = { done, total: total ?? progress?.total ?? null }
    },
    problem(message, link) {
      errorCount += 1
      if (errors.length < ERRORS_KEPT) errors.push({ message: fitToKeep(message), link })
    },
    failure(message) {
      errorCount += 1
      errors.unshift({ message: fitToKeep(message) })
    },
    figures: () => ({
      counts: Object.fromEntries(counts),
      progress,
      errors: errors.slice(0, ERRORS_KEPT),
      errorCount,
    }),
  }
}

/** Messages quote users' data, which may be huge or hold a NUL that PostgreSQL refuses. */
export function fitToKeep(text: string): string {
  const short = text.length > LONGEST_MESSAGE ? `${text.slice(0, LONGEST_MESSAGE)}…` : text
  return short.replaceAll('\0', '\uFFFD')
}
