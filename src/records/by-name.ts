// For actions and jobs: the same writes as the form's, with its checks, locks and consequences.
import type { Context } from '../context.js'
import { modelNamed } from '../schema/row.js'
import { deleteRecords } from './delete.js'
import type { Input } from './parse-changes.js'
import type { StoredRecord } from './read.js'
import { saveRecord } from './save.js'

export function createRecord(context: Context, model: string, input: Input): Promise<StoredRecord> {
  return saveRecord(context, modelNamed(context.catalog, model), { input })
}

export function updateRecord(
  context: Context,
  model: string,
  id: string | number,
  input: Input,
): Promise<StoredRecord> {
  return saveRecord(context, modelNamed(context.catalog, model), { id: String(id), input })
}

export async function deleteRecord(
  context: Context,
  model: string,
  id: string | number,
): Promise<void> {
  await deleteRecords(context, modelNamed(context.catalog, model), [String(id)])
}
