import type { Refusal } from '../base/refusal.js'
import type { Model } from '../schema/catalog/model.js'

/** A refusal as one sentence, for where there is no form to mark. */
export function reasonOf(model: Model, { fields, message }: Refusal): string {
  const [name, sentence] = Object.entries(fields)[0] ?? ['', message]
  const label = model.fields.get(name)?.label
  return label ? `${label}: ${sentence}` : sentence
}
