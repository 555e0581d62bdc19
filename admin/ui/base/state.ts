import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import type { ModelView, PageState, RecordView } from '../../protocol/protocol.js'
import { translated } from './translate.js'

export const state = translated(
  JSON.parse(document.getElementById('duebook-state')?.textContent ?? '') as PageState,
)

export function findModel(name: string | undefined): ModelView | undefined {
  return state.models.find((model) => model.name === name)
}

export function fieldsNamed(model: ModelView, names: string[]): FieldDescription[] {
  return names.flatMap((name) => model.fields.filter((field) => field.name === name))
}

export function allows(record: RecordView, action: string): boolean {
  return record.recordActions.some(({ name }) => name === action)
}
