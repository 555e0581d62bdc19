import { Refusal } from '../base/refusal.js'
import { inSentence } from '../base/words.js'
import type { Change } from '../reading/change.js'
import { permit } from '../reading/permit.js'
import { readRecord, type StoredRecord } from '../reading/read.js'
import type { Children, Model } from '../schema/catalog/model.js'
import { takesRows } from '../schema/catalog/page.js'
import { modelNamed } from '../schema/catalog/row.js'
import type { Writing } from '../schema/declarations/context.js'
import type { Values } from '../schema/declarations/description.js'
import { transact } from '../storing/transact.js'
import { guardedPart } from '../values/by-code.js'
import { withIds } from '../values/ids.js'
import type { Input } from '../values/parse-changes.js'
import { Conflict } from './conflicts.js'
import { deleteRows } from './delete.js'
import { passGate } from './gate.js'

type SaveRow = (
  context: Writing,
  model: Model,
  request: { id?: string; input: Input; byCode?: Input },
) => Promise<Change>

const MOST_ROWS = 500

/** Tries every row, so that one answer marks all that are wrong. Any error undoes the whole save. */
export async function saveInlineRows(
  context: Writing,
  model: Model,
  parent: StoredRecord,
  input: Input,
  saveRow: SaveRow,
): Promise<Change[]> {
  const changes: Change[] = []
  const errors: Record<string, string> = {}
  const conflicts: Values = {}
  for (const children of model.children.values()) {
    if (!takesRows(model, children.name) || input[children.name] === undefined) continue
    const child = modelNamed(context.catalog, children.model)
    for (const [index, row] of inOrderOfWriting(children, input[children.name])) {
      try {
        changes.push(
          ...(await transact(context, child, (tx) =>
            saveInlineRow(tx, children, parent, row, saveRow),
          )),
        )
      } catch (error) {
        if (!(error instanceof Refusal) || error.kind === 'forbidden') throw error
        const fields = Object.entries(error.fields)
        const place = `${children.name}.${index}`
        if (fields.length === 0) errors[place] = error.message
        for (const [name, message] of fields) errors[`${place}.${name}`] = message
        for (const [name, value] of Object.entries(
          error instanceof Conflict ? error.current : {},
        )) {
          conflicts[`${place}.${name}`] = value
        }
      }
    }
  }
  if (Object.keys(conflicts).length > 0) throw new Conflict(errors, conflicts)
  if (Object.keys(errors).length > 0) throw Refusal.ofFields(errors)
  return changes
}

/** Removals come first and new rows last, so that a name that is given up can be used again. */
function inOrderOfWriting({ name }: Children, given: unknown): [number, Input][] {
  const isRow = (row: unknown): row is Input => typeof row === 'object' && row !== null
  if (!Array.isArray(given) || !given.every(isRow)) {
    throw Refusal.ofFields({ [name]: 'Send a list of rows here.' })
  }
  if (given.length > MOST_ROWS)
    throw Refusal.ofFields({ [name]: `Save at most ${MOST_ROWS} rows at once.` })
  const turn = (row: Input): number => (isRemoved(row) ? 0 : idOf(row) === undefined ? 2 : 1)
  return [...given.entries()].sort(([, one], [, other]) => turn(one) - turn(other))
}

async function saveInlineRow(
  context: Writing,
  children: Children,
  parent: StoredRecord,
  row: Input,
  saveRow: SaveRow,
): Promise<Change[]> {
  const model = modelNamed(context.catalog, children.model)
  permit(context, model, 'editor')
  const id = idOf(row)
  const record = id === undefined ? undefined : await readRecord(context, model, id)
  if (record && record.targets[children.via]?.[0]?.id !== parent.id) {
    throw new Refusal(`This ${inSentence(model.label)} belongs to another record.`)
  }
  if (isRemoved(row)) {
    if (!record) return []
    await passGate(context, model, { write: 'delete', record, input: {} })
    return deleteRows(context, model, withIds(model, [record.id]))
  }
  const link = { [children.via]: parent.id }
  const write = record ? 'edit' : 'create'
  const passed = await passGate(context, model, { write, record, input: { ...row, ...link } })
  const byCode = { ...passed.byCode, ...guardedPart(model, link) }
  return [await saveRow(context, model, { id, input: { ...passed.input, ...link }, byCode })]
}

function idOf({ _id: given }: Input): string | undefined {
  return (typeof given === 'string' && given !== '') || typeof given === 'number'
    ? String(given)
    : undefined
}

function isRemoved({ _delete }: Input): boolean {
  return _delete === true || _delete === 'true'
}
