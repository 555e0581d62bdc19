import type { LayoutElement } from '../../protocol/adminjs-protocol.js'
import type { FieldView, ModelView, PageState, RecordView } from '../../protocol/protocol.js'
import { translated } from './translate.js'

export const state = translated(
  JSON.parse(document.getElementById('duebook-state')?.textContent ?? '') as PageState,
)

export function findModel(name: string | undefined): ModelView | undefined {
  return state.models.find((model) => model.name === name)
}

export function fieldsNamed(model: ModelView, names: string[]): FieldView[] {
  return names.flatMap((name) => model.fields.filter((field) => field.name === name))
}

export function layoutOf({ builtIn }: ModelView, action: string): LayoutElement[] | undefined {
  const { layout } = builtIn?.[action] || {}
  return layout?.length ? layout : undefined
}

export function namesIn(layout: LayoutElement[]): string[] {
  return layout.flatMap(({ properties, layoutElements }) => [
    ...properties,
    ...namesIn(layoutElements),
  ])
}

export function allows(record: RecordView, action: string): boolean {
  return record.recordActions.some(({ name }) => name === action)
}
