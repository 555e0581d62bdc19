import { Refusal } from '../base/refusal.js'
import { humanize } from '../base/words.js'
import { matching } from '../reading/lists/list.js'
import type { Model } from '../schema/catalog/model.js'
import { rowOf } from '../schema/catalog/row.js'
import type { Context } from '../schema/declarations/context.js'
import type { ViewDeclaration } from '../schema/declarations/define-model.js'

export interface ListView extends Required<ViewDeclaration> {
  name: string
}

/** Without those whose filters reach a model that is hidden from this staff member. */
export function viewsOf(context: Context, model: Model): ListView[] {
  return Object.entries(model.declaration.views ?? {})
    .filter(([, view]) => faultOf(context, model, view) === undefined)
    .map(([name, { label = humanize(name), filters }]) => ({ name, label, filters }))
}

/** A filter that cannot work stops the start, where its view would otherwise just be missing. */
export function checkViews(context: Context): void {
  for (const model of context.catalog.models.values()) {
    for (const [name, view] of Object.entries(model.declaration.views ?? {})) {
      const fault = faultOf(context, model, view)
      if (fault) throw new Refusal(`The view "${name}" of ${model.name} cannot be used. ${fault}`)
    }
  }
}

function faultOf(context: Context, model: Model, view: ViewDeclaration): string | undefined {
  const values = Object.values(view?.filters ?? {}).flat()
  if (values.length === 0 || values.some((value) => typeof value !== 'string')) {
    return 'It needs "filters", with texts as their values.'
  }
  try {
    matching(context, model, { filters: view.filters })(rowOf(model))
    return undefined
  } catch (error) {
    if (error instanceof Refusal) return error.message
    throw error
  }
}
