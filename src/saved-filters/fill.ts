import { Refusal } from '../base/refusal.js'
import { allOf, sql } from '../database/sql.js'
import type { Change } from '../reading/change.js'
import { lockRows, selectRecords, type StoredRecord } from '../reading/read.js'
import { markSettled } from '../rules/settled-fields.js'
import { valueOf, type Where } from '../schema/catalog/row.js'
import type { Writing } from '../schema/declarations/context.js'
import { setColumns } from '../storing/set-columns.js'
import { among } from '../values/ids.js'
import { parseChanges } from '../values/parse-changes.js'
import { afterChanges } from '../writing/effects.js'
import { prepareRows, saveRow } from '../writing/save.js'
import { awaitingValue } from './assignment.js'
import type { Rule } from './read.js'

/** A record whose edit lock is held waits for a later run. */
export function isDue({ context, model, criteria, assignment }: Rule): Where {
  const awaits = awaitingValue(context, model, criteria, assignment.described)
  const holder = model.declaration.lock ? model.fields.get('lockedBy') : undefined
  if (holder?.kind !== 'computed') return awaits
  return (row) => sql`${awaits(row)} AND ${valueOf(context, row, holder)} IS NULL`
}

/** Gives how many of the candidates it filled in. */
export async function fill(
  context: Writing,
  rule: Rule,
  candidates: StoredRecord[],
): Promise<number> {
  const { model, assignment } = rule
  const chosen = among(model, candidates)
  // Asked again under the row locks, since staff may have chosen a value meanwhile.
  await lockRows(context, model, chosen)
  const records = await selectRecords(context, model, {
    where: (row) => allOf([chosen(row), isDue(rule)(row)]),
  })
  if (records.length === 0) return 0
  const { beforeSave, afterSave } = model.declaration
  const write = (beforeSave ?? afterSave) ? writeEach : writeTogether
  const changes = await write(context, rule, records)
  await markSettled(context, model, assignment.field, among(model, records))
  await afterChanges(context, changes, { history: false })
  return records.length
}

/** A model's hooks take one record at a time. */
async function writeEach(
  context: Writing,
  { model, assignment }: Rule,
  records: StoredRecord[],
): Promise<Change[]> {
  const input = { [assignment.field]: assignment.value }
  const changes: Change[] = []
  for (const { id } of records) changes.push(await saveRow(context, model, { id, input }))
  return changes
}

async function writeTogether(
  context: Writing,
  { model, assignment }: Rule,
  records: StoredRecord[],
): Promise<Change[]> {
  const input = { [assignment.field]: assignment.value }
  const entries = records.map(({ values }) => ({
    ...parseChanges(context, model, input, values),
    before: values,
  }))
  await prepareRows(context, model, entries)
  const refused = entries.find(({ errors }) => Object.keys(errors).length > 0)
  if (refused) throw Refusal.ofFields(refused.errors)
  const where = among(model, records)
  await setColumns(
    context,
    model,
    where,
    Object.fromEntries(entries.flatMap(({ changes }) => Object.entries(changes))),
  )
  const before = new Map(records.map((record) => [record.id, record]))
  const written = await selectRecords(context, model, { where })
  return written.map((record) => ({ model, before: before.get(record.id), after: record }))
}
