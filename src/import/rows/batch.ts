import { sql } from '../../database/sql.js'
import type { Context, Writing } from '../../schema/declarations/context.js'
import type { SheetRow } from '../../sheets/sheet.js'
import { transact } from '../../storing/transact.js'
import { afterChanges } from '../../writing/effects.js'
import type { Part } from '../plan/part.js'
import type { Plan } from '../plan/plan.js'
import { surplusOf } from '../table/table.js'
import { draftOf, errorsOf, hasErrors, isBlank, type Draft } from './draft.js'
import { findTargets } from './find-targets.js'
import { claimsFrom, matchRecords } from './match.js'
import type { Entry } from './parse-drafts.js'
import { NeedsSingleRows, savePart } from './save-part.js'

/** What became of one row: errors, or else its own entry followed by its related ones. */
export interface Outcome {
  row: SheetRow
  errors: Draft['errors']
  saved: (Entry & { part: Part })[]
}

/** Takes back a try in which a row was written although its related record was not. */
class RelatedRejected extends Error {
  constructor(readonly outcomes: Outcome[]) {
    super('A related record was rejected')
  }
}

/** Reads the cells, and finds the records that they refer to. */
export async function draftRows(context: Context, plan: Plan, rows: SheetRow[]): Promise<Draft[]> {
  const drafts = rows.map((row) => draftOf(context, plan.own, row))
  await findTargets(context, plan.own, drafts)
  for (const part of plan.related) {
    const children = rows.map((row) => draftOf(context, part, row))
    await findTargets(context, part, children)
    drafts.forEach((draft, index) => {
      const child = children[index]!
      const values = Object.values({ ...child.input, ...child.extras })
      Object.assign(draft.errors, child.errors)
      draft.related.push(values.every(isBlank) ? undefined : child)
    })
  }
  for (const draft of drafts) {
    const surplus = surplusOf(plan.table, draft.row)
    if (surplus) Object.assign(draft, { errors: { '': surplus }, waits: false })
  }
  return drafts
}

export async function saveDrafts(
  context: Writing,
  plan: Plan,
  drafts: Draft[],
): Promise<Outcome[]> {
  const bad = drafts.filter(hasErrors).map(({ row, errors }) => ({ row, errors, saved: [] }))
  const good = drafts.filter((draft) => !hasErrors(draft))
  return [...bad, ...(await saveOrSplit(context, plan, good))]
}

/** What the database or a lock refuses is found by halving. */
async function saveOrSplit(context: Writing, plan: Plan, drafts: Draft[]): Promise<Outcome[]> {
  const [first] = drafts
  if (!first) return []
  const inTurn = async (groups: Draft[][]): Promise<Outcome[]> => {
    const outcomes: Outcome[][] = []
    for (const group of groups) outcomes.push(await saveOrSplit(context, plan, group))
    return outcomes.flat()
  }
  if (drafts.length > 1 && [plan.own, ...plan.related].some((part) => part.goesRowByRow)) {
    return inTurn(drafts.map((draft) => [draft]))
  }
  try {
    return await transact(context, plan.own.model, (writing) => saveAll(writing, plan, drafts))
  } catch (error) {
    if (error instanceof NeedsSingleRows) return inTurn([drafts])
    if (error instanceof RelatedRejected) {
      const gone = new Set(error.outcomes.map(({ row }) => row))
      return [...error.outcomes, ...(await inTurn([drafts.filter(({ row }) => !gone.has(row))]))]
    }
    const errors = errorsOf(error)
    if (drafts.length === 1) return [{ row: first.row, errors, saved: [] }]
    const half = drafts.length >> 1
    return inTurn([drafts.slice(0, half), drafts.slice(half)])
  }
}

async function saveAll(context: Writing, plan: Plan, drafts: Draft[]): Promise<Outcome[]> {
  const outcomes = (await savePart(context, plan.own, drafts)).map((entry): Outcome => {
    const saved = hasErrors(entry) ? [] : [Object.assign(entry, { part: plan.own })]
    return { row: entry.draft.row, errors: entry.errors, saved }
  })
  for (const [index, part] of plan.related.entries()) {
    await transact(context, part.model, (writing) => saveRelated(writing, part, index, outcomes))
  }
  const changes = outcomes
    .flatMap(({ saved }) => saved)
    .filter(({ after }) => after)
    .map(({ part, record, after }) => ({ model: part.model, before: record, after }))
  await afterChanges(context, changes, { history: false })
  // Deferred checks would otherwise fail the commit, where no row could be blamed.
  await context.db.execute(sql`SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED`)
  return outcomes
}

async function saveRelated(
  context: Writing,
  part: Part,
  index: number,
  outcomes: Outcome[],
): Promise<void> {
  const { via } = part
  const owners = new Map<Draft, Outcome>()
  for (const outcome of outcomes) {
    const [own] = outcome.saved
    const [child, parent] = [own?.draft.related[index], own?.after ?? own?.record]
    if (!via || !child || !parent) continue
    const keys = via.from.map(({ name }, at) => [name, parent.values[via.to[at] ?? '']])
    const input = { ...child.input, [via.name]: parent.id }
    const foreignKeys = { ...child.foreignKeys, ...Object.fromEntries(keys) }
    const given = Object.keys(own?.draft.input ?? {})
    const owner = Object.fromEntries(given.map((name) => [name, parent.values[name] ?? null]))
    owners.set({ ...child, input, foreignKeys, owner, errors: {} }, outcome)
  }
  const drafts = [...owners.keys()]
  await matchRecords(context, part, drafts, claimsFrom())
  const matched = drafts.filter((draft) => !hasErrors(draft))
  const entries = await savePart(context, part, matched)
  const rejected = [...drafts, ...entries.map(({ draft, errors }) => ({ ...draft, errors }))]
    .filter(hasErrors)
    .map(({ row, errors }) => ({ row, errors, saved: [] }))
  if (rejected.length > 0) throw new RelatedRejected(rejected)
  for (const entry of entries) owners.get(entry.draft)?.saved.push(Object.assign(entry, { part }))
}
