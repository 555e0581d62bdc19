import { Refusal } from '../base/refusal.js'
import { counted } from '../base/words.js'
import { recordSummary } from '../history/record.js'
import { permit } from '../reading/permit.js'
import type { Model } from '../schema/catalog/model.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type {
  FileCell,
  Proposal,
  ReviewedImport,
  ReviewQuestion,
} from '../schema/declarations/define-import.js'
import type { Values } from '../schema/declarations/description.js'
import { quoted } from '../sheets/reading.js'
import { textOf, type SheetRow } from '../sheets/sheet.js'
import { transact } from '../storing/transact.js'
import { parseInput } from '../values/parse-changes.js'
import { remember } from './reviewed/layouts.js'
import { readReviewed, type ReviewedTable, type ReviewOptions } from './reviewed/read-reviewed.js'
import { errorsOf } from './rows/draft.js'
import { isReady, surplusOf } from './table/table.js'

export interface Review extends ReviewedTable {
  model: Model
  declared: ReviewedImport
}

export type Status = Proposal['status'] | 'recorded'
export type ReviewedLine = Omit<Proposal, 'record' | 'status' | 'questions'> & { status: Status }
type Outcome = Omit<Proposal, 'status'> & { status: Status }

export interface ReviewReport extends Record<Status, number> {
  summary: string
  headings: string[]
  lines: ReviewedLine[]
  notes: string[]
  /** Lines that wait for an answer are to be checked. */
  questions: ReviewQuestion[]
}

const MOST_OPEN_QUESTIONS = 20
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
  options: ReviewOptions,
): Promise<Review> {
  permit(context, model, 'editor')
  for (const name of declared.shows ?? [])
    permit(context, modelNamed(context.catalog, name), 'viewer')
  const file = await readReviewed(context, model, declared, bytes, options)
  return { model, declared, ...file }
}

export function isSettled({ table, questions }: Review): boolean {
  return isReady(table) && questions.every(({ answer }) => answer !== undefined)
}

/** Without `accepts` nothing is recorded. With it, the lines are proposed afresh under the lock. */
export async function runReview(
  context: Context,
  review: Review,
  accepts?: (proposal: Proposal) => boolean,
): Promise<ReviewReport> {
  const { model, declared, layout } = review
  if (!isSettled(review)) throw new Refusal('Settle what is unclear about the file first.')
  if (!accepts) return reportOn(review, await propose(context, review), false)
  return transact(context, model, async (writing) => {
    await declared.lock?.(writing)
    const lines: Outcome[] = []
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
    if (layout) await remember(writing, layout, report.questions)
    const summary = `${declared.label}: ${report.summary}`
    if (report.recorded > 0) await recordSummary(writing, { kind: 'import', model, summary })
    return report
  })
}

async function propose(context: Context, review: Review): Promise<Proposal[]> {
  const { table, file, passedOver, titles } = review
  const rejected: Proposal[] = []
  const lines = table.rows.flatMap((row, at) => {
    try {
      const cells = file.columns.map((column) => column.cells[at]!)
      return [
        {
          line: row.line,
          values: valuesOf(context, review, row, cells),
          cells,
          title: titles?.get(row.line),
        },
      ]
    } catch (error) {
      const reason = Object.values(errorsOf(error)).join(' ')
      rejected.push({ line: row.line, status: 'rejected', reason, cells: [] })
      return []
    }
  })
  const proposals = await review.declared.propose(context, lines, file)
  const skipped = passedOver.map(({ line, cells }): Proposal => {
    const reason = `${quoted(cells.map(textOf).filter(Boolean).join(' '))} is a total or a note.`
    return { line, status: 'skipped', reason, cells: [] }
  })
  return [...rejected, ...skipped, ...proposals].sort((one, other) => one.line - other.line)
}

function valuesOf(context: Context, { table }: Review, row: SheetRow, cells: FileCell[]): Values {
  const surplus = surplusOf(table, row)
  if (surplus) throw new Refusal(surplus)
  const values: Values = {}
  for (const { header, index, target, read } of table.columns) {
    try {
      values[target.name] = parseInput(context, target.field, read(row))
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      throw new Refusal(`${header} ${quoted(cells[index]?.text ?? '')}: ${error.message}`)
    }
  }
  return values
}

function reportOn({ declared, table }: Review, all: Outcome[], isApplied: boolean): ReviewReport {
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
  const { headings } = declared
  return { summary, ...counts, headings, lines, notes: table.notes, questions: questionsOf(all) }
}

function questionsOf(lines: Outcome[]): ReviewQuestion[] {
  const byKey = new Map<string, ReviewQuestion>()
  let open = 0
  for (const question of lines.flatMap(({ questions = [] }) => questions)) {
    if (byKey.has(question.key)) continue
    if (question.answer !== undefined || ++open <= MOST_OPEN_QUESTIONS) {
      byKey.set(question.key, question)
    }
  }
  return [...byKey.values()]
}
