import { wordsIn, type Texts, type Words } from '../options/words.js'
import type { ActionExtras } from '../protocol/adminjs-protocol.js'
import type { AdminState, FieldView, ModelView } from '../protocol/protocol.js'

const WITH_BUTTON = ['new', 'edit', 'delete', 'bulkDelete']

/** Labels by AdminJS's keys, since two models may each have a word of their own for "Name". */
export function relabelled(state: AdminState, texts: Texts | undefined): AdminState {
  if (!texts) return state
  const words = wordsIn(texts)
  return {
    ...state,
    pages: state.pages?.map((page) => ({
      ...page,
      label: words('pages', page.name) ?? page.label,
    })),
    models: state.models.map((model) =>
      relabelledModel(model, (kind, key) => words(kind, key, model.resourceId ?? model.name)),
    ),
  }
}

function relabelledModel(model: ModelView, words: Words): ModelView {
  const field = (view: FieldView): FieldView => ({
    ...view,
    label: words('properties', view.name) ?? view.label,
    choices: view.choices?.map((choice) => ({
      ...choice,
      label: words('labels', `${view.name}.${String(choice.value)}`) ?? choice.label,
    })),
  })
  const buttons = WITH_BUTTON.flatMap((name): [string, ActionExtras][] => {
    const [extras, label] = [model.builtIn?.[name], words('actions', name)]
    return label && extras !== false ? [[name, { ...extras, label }]] : []
  })
  return {
    ...model,
    pluralLabel: words('labels', model.resourceId ?? model.name) ?? model.pluralLabel,
    fields: model.fields.map(field),
    actions: model.actions.map((action) => ({
      ...action,
      label: words('actions', action.name) ?? action.label,
    })),
    builtIn: { ...model.builtIn, ...Object.fromEntries(buttons) },
  }
}
