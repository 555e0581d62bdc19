import { counted } from '../../src/base/words.js'
import type { JobRun } from './job-run.js'

/** How a run stands, for a notice or a terminal. */
export function runInWords(run: JobRun): string {
  const { label, summary } = run
  const withSummary = (sentence: string): string => (summary ? `${summary} ${sentence}` : sentence)
  switch (run.status) {
    case 'running':
      return run.isWaiting
        ? `${label} will start as soon as its current run has ended.`
        : `${label} has started.`
    case 'succeeded':
      return summary ?? `${label} has finished.`
    case 'failed':
      return withSummary(`${label} had ${problemsInWords(run)}`)
    case 'interrupted':
      return withSummary(`${label} was interrupted before it had finished.`)
    case 'cancelled':
      return withSummary(`${label} was cancelled.`)
  }
}

function problemsInWords({ errors, errorCount }: JobRun): string {
  const problems = errorCount === 1 ? 'a problem' : `${counted(errorCount, 'problem')}. The first`
  return `${problems}: ${errors[0]?.message}`
}
