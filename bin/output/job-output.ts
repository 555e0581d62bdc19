import type { JobStatus } from '../../jobs/scheduler/job-run.js'
import { runInWords } from '../../jobs/scheduler/run-in-words.js'
import type { Cell, Report } from '../../src/schema/declarations/report.js'

export function jobsAsText(jobs: JobStatus[], timeZone: string): string {
  if (jobs.length === 0) return 'No job is declared.'
  // Swedish writes dates as ISO does.
  const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' })
  const time = (instant: string | null): string =>
    instant ? format.format(new Date(instant)) : 'never'
  return inColumns([
    ['Job', 'Schedule', `Next run (${timeZone})`, 'Last run', 'Result'],
    ...jobs.map(({ name, scheduleInWords, nextRunAt, isPaused, isOverdue, lastRun }) => [
      name,
      scheduleInWords,
      isPaused ? 'paused' : isOverdue ? 'overdue' : time(nextRunAt),
      time(lastRun?.startedAt ?? null),
      lastRun ? runInWords(lastRun) : '',
    ]),
  ])
}

export function reportAsText({ summary, table, warnings = [] }: Report): string {
  const rows = table?.rows.map((row) => row.map(cellAsText)) ?? []
  const body = table && rows.length > 0 ? [inColumns([table.columns, ...rows])] : []
  return [summary, ...body, ...warnings].join('\n')
}

function cellAsText(cell: Cell): string {
  if (cell === null || typeof cell !== 'object') return String(cell ?? '')
  if ('value' in cell) return cellAsText(cell.value)
  if ('amount' in cell) return `${cell.amount} ${cell.currency}`
  return 'date' in cell ? cell.date : cell.instant
}

function inColumns(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  )
  return rows
    .map((row) =>
      row
        .map((text, column) => text.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}
