// What an undo will need. It is kept apart from the entry, exactly, and only for a time.
import { sql } from '../database/sql.js'
import type { Change } from '../reading/change.js'
import type { StoredRecord } from '../reading/read.js'
import type { Copy } from '../reading/removal.js'
import type { Field } from '../schema/catalog/model.js'
import type { Context } from '../schema/declarations/context.js'
import type { Value, Values } from '../schema/declarations/description.js'
import type { Lot } from './added.js'
import { changedFields, kindOf, linksOnlyIn, recordedFields } from './diff.js'
import { TOO_MANY_BYTES, UNDO_BYTES, UNDO_DAYS } from './limits.js'

interface OnRecord {
  model: string
  id: string
}

/** Links are given as those that went and those that came, and a new file as its digest. */
export interface Revert extends OnRecord {
  kind: 'revert'
  before: Values
  after: Values
  /** The fields that were given. The database changed the others. */
  written: string[]
}

/** Takes away a row that an edit added. */
export interface Remove extends OnRecord {
  kind: 'remove'
  after: Values
}

/** Takes back a soft delete. */
export interface Unmark extends OnRecord {
  kind: 'unmark'
  markedAt: Value
}

export interface Restore extends OnRecord {
  kind: 'restore'
  copy: Copy
}

/** Takes away the rows that an import added. */
export interface Withdraw extends OnRecord {
  kind: 'withdraw'
  lots: Lot[]
}

export type Step = Revert | Remove | Unmark | Restore | Withdraw

const REMOVED_AT_ONCE = 100

export function keepsUndo({ recording }: Context): boolean {
  return !recording || recording.keepsUndo === true
}

/** Says whether the entry can be undone. `earlier` steps are taken back last. */
export async function keepSteps(
  context: Context,
  entry: string,
  changes: Change[],
  earlier: Step[] = [],
): Promise<boolean> {
  const { db, now } = context
  const steps = JSON.stringify([...earlier, ...changes.flatMap(stepsOf)])
  const obstacle = obstacleOf(changes, steps)
  if (obstacle) {
    await noteObstacle(context, entry, obstacle)
    return false
  }
  await db.execute(sql`
    WITH expired AS (
      DELETE FROM duebook.undo_steps WHERE id IN (
        SELECT id FROM duebook.undo_steps WHERE expires_at <= ${now}
        ORDER BY expires_at LIMIT ${REMOVED_AT_ONCE} FOR UPDATE SKIP LOCKED))
    INSERT INTO duebook.undo_steps (entry_id, expires_at, steps)
    VALUES (${entry}, ${now} + make_interval(days => ${UNDO_DAYS}), ${steps})`)
  return true
}

export async function noteObstacle(
  { db }: Context,
  entry: string,
  obstacle: string,
): Promise<void> {
  await db.execute(sql`UPDATE duebook.history SET obstacle = ${obstacle} WHERE id = ${entry}`)
}

function stepsOf(change: Change): Step[] {
  const { model, before, after, removal } = change
  const on = { model: model.name, id: (after ?? before)?.id ?? '' }
  if (!after) return removal?.copy ? [{ ...on, kind: 'restore', copy: removal.copy }] : []
  if (!before) {
    const fields = recordedFields(model).filter(({ editable }) => editable === 'always')
    return [{ ...on, kind: 'remove', after: valuesOf(fields, ({ name }) => after.values[name]) }]
  }
  if (kindOf(change) === 'edit') return [{ ...on, ...revertOf(change, before, after) }]
  return [
    {
      ...on,
      kind: 'unmark',
      markedAt: after.values[model.declaration.softDelete?.at ?? ''] ?? null,
    },
  ]
}

function revertOf(
  change: Change,
  before: StoredRecord,
  after: StoredRecord,
): Omit<Revert, keyof OnRecord> {
  const { files = {}, written } = change
  const fields = changedFields(change).filter(
    ({ name, editable, type }) => editable === 'always' && (type !== 'bytes' || files[name]),
  )
  const side = (record: StoredRecord, other: StoredRecord, file: 'content' | 'digest'): Values =>
    valuesOf(fields, (field) => {
      if (field.kind === 'links') return linksOnlyIn(field, record, other).map(({ id }) => id)
      return field.type === 'bytes' ? files[field.name]?.[file] : record.values[field.name]
    })
  return {
    kind: 'revert',
    before: side(before, after, 'content'),
    after: side(after, before, 'digest'),
    written: written ?? fields.map(({ name }) => name),
  }
}

function valuesOf(fields: Field[], pick: (field: Field) => Value | undefined): Values {
  return Object.fromEntries(fields.map((field) => [field.name, pick(field) ?? null]))
}

/** A copy of deleted rows was measured before it was made. */
function obstacleOf(changes: Change[], steps: string): string | undefined {
  const files = changes.flatMap((change) => Object.values(change.files ?? {}))
  const isCopyAlone = changes.every(({ after }) => !after)
  const isTooLarge =
    files.some(({ content }) => content === undefined) ||
    (!isCopyAlone && Buffer.byteLength(steps) > UNDO_BYTES)
  return isTooLarge
    ? TOO_MANY_BYTES
    : changes.find(({ removal }) => removal?.obstacle)?.removal?.obstacle
}

/** The entry that this transaction wrote last, if it can be undone. */
export async function undoableEntry({ db }: Context): Promise<string | undefined> {
  const [entry] = await db.query<{ id: string }>(sql`
    SELECT id FROM duebook.history entry
    WHERE id = nullif(current_setting('duebook.last_entry', true), '')::bigint
      AND obstacle IS NULL AND EXISTS (SELECT FROM duebook.undo_steps WHERE entry_id = entry.id)`)
  return entry?.id
}
