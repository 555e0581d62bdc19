import pluralize from 'pluralize'
import type { Catalog, Model } from '../../src/schema/catalog/model.js'
import { applyPresentation, applyProperties } from './apply-properties.js'
import { resourceIdOf } from './placement.js'
import type { Words } from './words.js'

/** Merges each model's `adminjs` over what its declarations say. */
export function applyResources(catalog: Catalog, words: Words): void {
  const models = [...catalog.models.values()]
  for (const model of models) {
    const label = words('labels', resourceIdOf(model), resourceIdOf(model))
    if (label) Object.assign(model, { label: pluralize.singular(label), pluralLabel: label })
    applyProperties(catalog, model, words)
    navigate(catalog, model, words)
  }
  for (const model of models) applyPresentation(catalog, model)
  catalog.areas = catalog.areas.filter((area) => area.models.length > 0)
}

/** An area without a label holds the models that stand in no group. */
function navigate({ areas }: Catalog, model: Model, words: Words): void {
  const { parent, navigation = parent } = model.adminjs ?? {}
  if (navigation === undefined) return
  if (navigation === false) return void (model.declaration.sidebar = false)
  const given = typeof navigation === 'string' ? { name: navigation } : navigation
  const { name, icon } = { icon: undefined, name: '', ...(given !== true && given) }
  const label = (name && words('labels', name)) || name || ''
  for (const area of areas) area.models = area.models.filter((other) => other !== model.name)
  const area = areas.find((known) => known.label === label) ?? { label, models: [] }
  // The models that no area has stay last.
  const rest = areas.findIndex((known) => ['Records', 'Other'].includes(known.label))
  if (!areas.includes(area)) areas.splice(rest < 0 ? areas.length : rest, 0, area)
  area.models.push(model.name)
  area.icon ??= icon
}
