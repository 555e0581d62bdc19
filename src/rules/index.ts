import type { ModelDeclaration } from '../schema/define-model.js'
import { mergeDeclarations } from '../schema/merge-declarations.js'
import type { Catalog, Model } from '../schema/model.js'
import { lockFields } from './lock-fields.js'

/** What follows from a rule, said in the plain parts of a declaration. */
export type Rule = (model: Model, catalog: Pick<Catalog, 'models'>) => Partial<ModelDeclaration>

const RULES: Rule[] = [lockFields]

export function withRules(catalog: Pick<Catalog, 'models'>, model: Model): ModelDeclaration {
  return RULES.map((rule) => rule(model, catalog)).reduce<ModelDeclaration>(
    mergeDeclarations,
    model.declaration,
  )
}
