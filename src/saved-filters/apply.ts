import { Refusal } from '../base/refusal.js'
import { inSentence, listed, recordsInWords } from '../base/words.js'
import { allOf, sql } from '../database/sql.js'
import { countRecords } from '../reading/lists/count.js'
import { selectRecords, type StoredRecord } from '../reading/read.js'
import { isolatingFailures } from '../rules/isolate-failures.js'
import type { Model } from '../schema/catalog/model.js'
import { keyOf, rowOf, type Where } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { JobContext } from '../schema/declarations/define-job.js'
import type { Report } from '../schema/declarations/report.js'
import { transact } from '../storing/transact.js'
import { withIds } from '../values/ids.js'
import { fill, isDue } from './fill.js'
import { ruleOf, selectFilters, type Rule } from './read.js'

type Scoped = Context & Pick<JobContext, 'scope'>

const BATCH = 500

export async function applyAssignments(job: JobContext): Promise<string> {
  const done = new Map<string, { rule: Rule; count: number }>()
  for (const rule of await rulesIn(job, job.problem)) {
    const key = fieldOf(rule)
    done.set(key, { rule, count: (await applyRule(job, rule)) + (done.get(key)?.count ?? 0) })
  }
  const parts = [...done.values()]
    .filter(({ count }) => count > 0)
    .map(
      ({ rule, count }) =>
        `the ${inSentence(rule.assignment.described.label)} of ${recordsInWords(rule.model, count)}`,
    )
  return parts.length > 0 ? `Filled in ${listed(parts)}.` : 'Nothing was waiting to be filled in.'
}

export async function previewAssignments(context: Scoped): Promise<Report> {
  const warnings: string[] = []
  const rows = []
  const rules = await rulesIn(context, (problem) => warnings.push(problem))
  let filled = 0
  for (const [index, rule] of rules.entries()) {
    const older = rules.slice(0, index).filter((other) => fieldOf(other) === fieldOf(rule))
    const count = await countRecords(rule.context, rule.model, (row) =>
      allOf([isDue(rule)(row), ...older.map((other) => sql`(${isDue(other)(row)}) IS NOT TRUE`)]),
    )
    filled += count
    if (count > 0) rows.push([rule.name, recordsInWords(rule.model, count)])
  }
  const summary =
    rows.length > 0
      ? 'These saved filters have records to fill in.'
      : 'Nothing is waiting to be filled in.'
  return {
    summary,
    table: { columns: ['Saved filter', 'Waiting'], rows },
    warnings,
    counts: { filled },
  }
}

/** Where two fill the same field of a record, the older one does. */
async function rulesIn(
  context: Scoped,
  report: JobContext['problem'],
): Promise<(Rule & { name: string })[]> {
  const rules = []
  for (const stored of await selectFilters(context, sql`assignment IS NOT NULL`)) {
    const model = context.catalog.models.get(stored.model)
    if (!model || (context.scope && context.scope.model !== model.name)) continue
    try {
      rules.push({ ...(await ruleOf(context, model, stored)), name: stored.name })
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      report(`“${stored.name}” cannot fill anything in. ${error.message}`, { model: model.name })
    }
  }
  return rules
}

function fieldOf({ model, assignment }: Rule): string {
  return `${model.name}.${assignment.field}`
}

async function applyRule(job: JobContext, rule: Rule): Promise<number> {
  const { context, model } = rule
  let count = 0
  let last: StoredRecord | undefined
  while (!job.signal.aborted) {
    const isLater = after(model, last)
    const batch = await selectRecords(context, model, {
      where: (row) => allOf([isDue(rule)(row), isLater(row)]),
      fields: [],
      rest: (row) => sql`ORDER BY ${keyOf(row)} LIMIT ${BATCH}`,
    })
    if (batch.length === 0) break
    count += await isolatingFailures(job, model, batch, async (records) => {
      const filled = await transact(context, model, (writing) => fill(writing, rule, records))
      job.count('filled', filled)
      return filled
    })
    last = batch.at(-1)
  }
  return count
}

function after(model: Model, last: StoredRecord | undefined): Where {
  if (!last) return () => sql`TRUE`
  const own = rowOf(model, 1)
  return (row) =>
    sql`(${keyOf(row)}) > (SELECT ${keyOf(own)} FROM ${own.source} WHERE ${withIds(model, [last.id])(own)})`
}
