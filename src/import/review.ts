import type { Context } from '../context.js'
import { recordSummary } from '../history/record.js'
import { parseInput } from '../records/parse-changes.js'
import { permit } from '../records/permit.js'
import { transact } from '../records/transact.js'
import { Refusal } from '../refusal.js'
import type { Proposal, ReviewedImport } from '../schema/define-import.js'
import type { Values } from '../schema/description.js'
import type { Model } from '../schema/model.js'
import { modelNamed } from '../schema/row.js'
import { counted } from '../schema/words.js'
import { errorsOf } from './draft.js'
import { quoted, type ReadOptions } from './reading.js'
import { textOf, type SheetRow } from './sheet.js'
import { isReady, readTable, surplusOf, type Table } from './table.js'
import { columnTarget } from './targets.js'

export interface Review {
  model: Model
  declared: ReviewedImport
  table: Table
}

export type Status = Proposal['status'] | 'recorded'
export type ReviewedLine = Omit<Proposal, 'record' | 'status'> & { status: Status }

export interface ReviewReport extends Record<Status, number> {
  summary: string
  headings: string[]
  lines: ReviewedLine[]
  notes: string[]
}

const MOST_LINES = 20_000
const WORDS: Record<Exclude<Status, 'recorded'>, string> = {
  matched: 'matched',
  doubtful: 'to be checked',
  unmatched: 'with no match',
  known: 'recorded before',
  skipped: 'skipped',
  rejected: 'rejected',
}

export async function planReview(
  context: Context,
  model: Model,
  declared: ReviewedImport,
  bytes: Buffer,
  options: ReadOptions,
): Promise<Review> {
  permit(context, model, 'editor')
  for (const name of declared.shows ?? [])
    permit(context, modelNamed(context.catalog, name), 'viewer')
  const columns = Object.entries(declared.columns)
  const targets = columns.map(([name, column]) => columnTarget(name, column))
  const table = await readTable(bytes, targets, options)
  if (table.rows.length > MOST_LINES) {
    throw new Refusal(`The file has more than ${counted(MOST_LINES, 'line')}, which is the limit.`)
  }
  for (const target of targets) {
    if (!declared.columns[target.name]?.isRequired || table.mapped.includes(target)) continue
    table.problems.push(`The file has no column for ${quoted(target.label)}.`)
  }
  return { model, declared, table }
}

/** Without `accepts` nothing is recorded. With it, the lines are proposed afresh under the lock. */
export async function runReview(
  context: Context,
  review: Review,
  accepts?: (proposal: Proposal) => boolean,
): Promise<ReviewReport> {
  const { model, declared, table } = review
  if (!isReady(table)) throw new Refusal('Settle what is unclear about the file first.')
  if (!accepts) return reportOn(review, await propose(context, review), false)
  return transact(context, model, async (writing) => {
    await declared.lock?.(writing)
    const lines: ReviewedLine[] = []
    for (const proposal of await propose(writing, review)) {
      const { record } = accepts(proposal) ? proposal : {}
      const outcome: Partial<ReviewedLine> | undefined =
        record &&
        (await transact(writing, model, record).then(
          () => ({ status: 'recorded' }),
          (error) => ({ status: 'rejected', reason: Object.values(errorsOf(error)).join(' ') }),
        ))
      lines.push({ ...proposal, ...outcome })
    }
    const report = reportOn(review, lines, true)
    const summary = `${declared.label}: ${report.summary}`
    if (report.recorded > 0) await recordSummary(writing, { kind: 'import', model, summary })
    return report
  })
}

async function propose(context: Context, review: Review): Promise<Proposal[]> {
  const rejected: Proposal[] = []
  const lines = review.table.rows.flatMap((row) => {
    try {
      return [{ line: row.line, values: valuesOf(context, review, row) }]
    } catch (error) {
      const reason = Object.values(errorsOf(error)).join(' ')
      rejected.push({ line: row.line, status: 'rejected', reason, cells: [] })
      return []
    }
  })
  const proposals = await review.declared.propose(context, lines)
  return [...rejected, ...proposals].sort((one, other) => one.line - other.line)
}

function valuesOf(context: Context, { table }: Review, row: SheetRow): Values {
  const surplus = surplusOf(table, row)
  if (surplus) throw new Refusal(surplus)
  const values: Values = {}
  for (const { header, index, target, read } of table.columns) {
    try {
      values[target.name] = parseInput(context, target.field, read(row))
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      throw new Refusal(`${header} ${quoted(textOf(row.cells[index]))}: ${error.message}`)
    }
  }
  return values
}

function reportOn(
  { declared, table }: Review,
  all: ReviewedLine[],
  isApplied: boolean,
): ReviewReport {
  const lines = all.map(({ line, status, reason, cells, match }) => ({
    line,
    status,
    reason,
    cells,
    match,
  }))
  const statuses = ['recorded', ...Object.keys(WORDS)] as Status[]
  const counts = Object.fromEntries(
    statuses.map((each) => [each, lines.filter(({ status }) => status === each).length]),
  ) as Record<Status, number>
  const parts = Object.entries(WORDS)
    .filter(([status]) => counts[status as Status] > 0)
    .map(([status, words]) => `${counts[status as Status].toLocaleString('en')} ${words}`)
  const start = isApplied
    ? `${counted(counts.recorded, declared.noun)} recorded`
    : counted(lines.length, 'line')
  const summary = `${start}${parts.length > 0 ? (isApplied ? ', ' : ': ') : ''}${parts.join(', ')}.`
  return { summary, ...counts, headings: declared.headings, lines, notes: table.notes }
}
