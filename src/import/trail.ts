// What an import has written, for the hooks that run at its end and for undoing it.
import { describeAdded } from '../history/added.js'
import { TOO_MANY_ROWS, UNDO_ROWS } from '../history/limits.js'
import { recordSummary } from '../history/record.js'
import { keepSteps, noteObstacle } from '../history/steps.js'
import type { Change } from '../reading/change.js'
import type { Context } from '../schema/declarations/context.js'
import { transact } from '../storing/transact.js'
import type { Part } from './plan/part.js'
import type { Plan } from './plan/plan.js'
import type { ImportReport } from './report.js'
import type { Outcome } from './rows/batch.js'

export interface Trail {
  parts: Map<Part, { ids: string[]; added: string[] }>
  edits: Change[]
  rows: number
  obstacle?: string
}

export function emptyTrail({ own, related }: Plan): Trail {
  const parts = new Map([own, ...related].map((part) => [part, { ids: [], added: [] }]))
  return { parts, edits: [], rows: 0 }
}

export function addToTrail(trail: Trail, { saved }: Outcome): void {
  const written = saved.filter(({ record, after }) => after && after !== record)
  if (written.length > 0 && ++trail.rows > UNDO_ROWS) trail.obstacle = TOO_MANY_ROWS
  for (const { part, record, after, changes } of written) {
    const { model } = part
    const [own, id] = [trail.parts.get(part), after?.id ?? '']
    own?.ids.push(id)
    if (!record) own?.added.push(id)
    else if (Object.keys(changes).some((name) => model.columns.get(name)?.type === 'bytes')) {
      trail.obstacle ??= 'It replaced files.'
    } else if (!trail.obstacle) trail.edits.push({ model, before: record, after })
  }
}

export async function runConclusions(
  context: Context,
  trail: Trail,
  report: ImportReport,
): Promise<void> {
  for (const [{ model, answers }, written] of trail.parts) {
    const conclude = model.declaration.imports?.conclude
    if (!conclude || written.ids.length === 0) continue
    const { outlook = [], offers = {} } = await transact(context, model, (writing) =>
      conclude({ ...writing, ...written, answers }),
    )
    report.outlook.push(...outlook)
    Object.assign(report.offers, offers)
  }
}

/** Writes the import's entry in history, and gives its id if it can be undone. */
export async function recordImport(
  context: Context,
  { own: { model } }: Plan,
  { parts, edits, obstacle }: Trail,
  summary: string,
): Promise<string | undefined> {
  const entry = await recordSummary(context, { kind: 'import', model, summary })
  const added = [...parts].flatMap(([part, { added: ids }]) =>
    ids.length > 0 ? [{ model: part.model, ids }] : [],
  )
  const isKept = added.some((each) => each.model.declaration.allow?.delete === false)
  const why = obstacle ?? (isKept ? 'It added records that cannot be deleted.' : undefined)
  if (why) return void (await noteObstacle(context, entry, why))
  const lots = await describeAdded(context, added)
  const step = { kind: 'withdraw' as const, model: model.name, id: '', lots }
  return (await keepSteps(context, entry, edits, [step])) ? entry : undefined
}
