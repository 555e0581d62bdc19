import type { Catalog, Children, Model, Reference } from './model.js'
import { modelNamed } from './row.js'

/** The target's list of the rows of `model` that refer to it. */
export function listBack(
  catalog: Pick<Catalog, 'models'>,
  model: Model,
  { name, target }: Reference,
): Children | undefined {
  return [...modelNamed(catalog, target).children.values()].find(
    (list) => list.model === model.name && list.via === name,
  )
}

/** Whether the rows of `model` are edited in place on the page of the reference's target. */
export function isInline(
  catalog: Pick<Catalog, 'models'>,
  model: Model,
  reference: Reference,
): boolean {
  const list = listBack(catalog, model, reference)
  return !!list && !!modelNamed(catalog, reference.target).declaration.inline?.[list.name]
}
