import { Refusal } from '../base/refusal.js'
import { sql } from '../database/sql.js'
import type { Entry } from '../history/entry.js'
import { readEntry } from '../history/read.js'
import { underOneEntry } from '../history/record.js'
import type { Step } from '../history/steps.js'
import { describeTables, type ColumnsOf } from '../history/tables.js'
import { permit } from '../reading/permit.js'
import type { Model } from '../schema/catalog/model.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Context, Writing } from '../schema/declarations/context.js'
import { reasonOf } from '../storing/reason.js'
import { transact } from '../storing/transact.js'
import { afterChanges } from '../writing/effects.js'
import { restoreCopy, type Undone } from './restore.js'
import { removeAdded, revertEdit, unmark } from './revert.js'
import { withdraw } from './withdraw.js'

const NOT_OF_A_KIND = 'Only edits and deletes can be undone.'

/** Takes back all of an entry or nothing. Gives it, and what did not come back as it was. */
export async function undoEntry(
  context: Context,
  id: string,
): Promise<{ entry: Entry; remarks: string[] }> {
  const entry = await readEntry(context, id)
  if (entry.model === null) throw new Refusal(NOT_OF_A_KIND)
  const model = modelNamed(context.catalog, entry.model)
  permit(context, model, 'editor')
  try {
    return {
      entry,
      remarks: await transact(context, model, (writing) => takeBack(writing, model, id)),
    }
  } catch (error) {
    if (!(error instanceof Refusal) || error.kind === 'forbidden') throw error
    throw new Refusal(`Nothing was undone. ${reasonOf(model, error)}`)
  }
}

async function takeBack(context: Writing, model: Model, id: string): Promise<string[]> {
  const { db, catalog } = context
  // The second of two at once waits here, and then finds the first one's entry.
  await db.execute(sql`SELECT FROM duebook.history WHERE id = ${id} FOR NO KEY UPDATE`)
  const entry = await readEntry(context, id)
  if (entry.undone) throw new Refusal(`${entry.undone.actor} has already undone this.`)
  if (!entry.canUndo) throw new Refusal(entry.obstacle ?? NOT_OF_A_KIND)
  const kept = await db.query<{ steps: Step[] }>(sql`
    WITH used AS (DELETE FROM duebook.undo_steps WHERE entry_id = ${id} RETURNING id, steps)
    SELECT steps FROM used ORDER BY id`)
  const steps = kept.flatMap((row) => row.steps).reverse()
  const record =
    entry.recordId === null ? undefined : { id: entry.recordId, title: entry.title ?? '' }
  const summary = entry.summary ?? (entry.kind === 'delete' ? 'Delete' : 'Edit')
  const undoing = await underOneEntry(context, { kind: 'undo', model, record, summary, undoes: id })
  const columnsOf = await describeTables(
    context,
    steps.map((step) => modelNamed(catalog, step.model).table),
  )
  const results: Undone[] = []
  for (const step of steps) results.push(await takeStep(undoing, step, columnsOf))
  await afterChanges(
    undoing,
    results.flatMap(({ changes }) => changes),
  )
  return [...new Set(results.flatMap(({ remarks }) => remarks))]
}

async function takeStep(context: Writing, step: Step, columnsOf: ColumnsOf): Promise<Undone> {
  const model = modelNamed(context.catalog, step.model)
  permit(context, model, 'editor')
  switch (step.kind) {
    case 'restore':
      return restoreCopy(context, model, step.copy)
    case 'revert':
      return { changes: [await revertEdit(context, model, step, columnsOf)], remarks: [] }
    case 'remove':
      return { changes: await removeAdded(context, model, step), remarks: [] }
    case 'withdraw':
      return { changes: await withdraw(context, step.lots), remarks: [] }
    case 'unmark':
      await unmark(context, model, step)
      return { changes: [], remarks: [] }
  }
}
