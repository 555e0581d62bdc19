import type { Catalog, Model } from '../schema/catalog/model.js'
import type { ModelDeclaration } from '../schema/declarations/define-model.js'
import { mergeDeclarations } from '../schema/declarations/merge-declarations.js'
import { expiryFields } from './expiry.js'
import { jsonRows } from './json-rows.js'
import { latestFields } from './latest.js'
import { lockFields } from './lock-fields.js'
import { overlapCheck } from './no-overlap.js'
import { pictures } from './pictures.js'
import { purgeButton } from './purge-plan.js'
import { softDeleteFields } from './soft-delete.js'
import { touchedFields } from './touches.js'

/** What follows from a rule, said in the plain parts of a declaration. */
export type Rule = (model: Model, catalog: Pick<Catalog, 'models'>) => Partial<ModelDeclaration>

const RULES: Rule[] = [
  lockFields,
  expiryFields,
  softDeleteFields,
  purgeButton,
  latestFields,
  touchedFields,
  overlapCheck,
]

/** A model's own hooks see rows that are valid, and the overlap check sees what those hooks set. */
export function withRules(catalog: Pick<Catalog, 'models'>, model: Model): ModelDeclaration {
  const parts = [
    jsonRows(model),
    pictures(model),
    model.declaration,
    ...RULES.map((rule) => rule(model, catalog)),
  ]
  return parts.reduce<ModelDeclaration>(mergeDeclarations, { name: model.name })
}
