// Where a developer's AdminJS options put each property.
import type { PropertyOptions } from 'adminjs'
import type { Model } from '../../src/schema/catalog/model.js'

export const PLACES = ['list', 'show', 'edit', 'filter'] as const
export type Place = (typeof PLACES)[number]

// AdminJS places a property without a position after this many.
const UNPLACED = 100

export function resourceIdOf(model: Model): string {
  return model.adminjs?.id ?? model.name
}

/** A foreign key's column stands for its reference. */
export function fieldNameOf({ references }: Model, name: string): string {
  const reference = [...references.values()].find(
    ({ from }) => from.length === 1 && from[0]?.name === name,
  )
  return reference?.name ?? name
}

export function propertiesOf(model: Model): Map<string, PropertyOptions> {
  const entries = Object.entries(model.adminjs?.properties ?? {})
  return new Map(entries.map(([name, options]) => [fieldNameOf(model, name), options]))
}

/** The properties that are none of the schema's. */
export function virtualNames(model: Model): string[] {
  const { fields, columns, references, children, declaration } = model
  return [...propertiesOf(model).keys()].filter(
    (name) =>
      ![fields, columns, references, children].some((known) => known.has(name)) &&
      !model.guarded?.has(name) &&
      !declaration.computed?.[name] &&
      !name.includes('.'),
  )
}

export function listedIn(model: Model, place: Place): string[] | undefined {
  const names = model.adminjs?.[`${place}Properties`]
  return names?.length ? [...new Set(names.map((name) => fieldNameOf(model, name)))] : undefined
}

/** Nothing where the options do not say. As in AdminJS, a list of properties outranks `isVisible`. */
export function isPlaced(model: Model, name: string, place: Place): boolean | undefined {
  const listed = listedIn(model, place)
  if (listed) return listed.includes(name)
  const { isVisible } = propertiesOf(model).get(name) ?? {}
  return typeof isVisible === 'object' ? Boolean(isVisible[place]) : isVisible
}

export function isHidden(model: Model, name: string): boolean {
  const isSaid = propertiesOf(model).get(name)?.isVisible !== undefined
  return isSaid && PLACES.every((place) => isPlaced(model, name, place) === false)
}

/** Of the `known` names, those in the place. `usual` are there unless the options say otherwise. */
export function namesIn(model: Model, place: Place, known: string[], usual = known): string[] {
  const listed = listedIn(model, place)
  if (listed) return listed.filter((name) => known.includes(name))
  const properties = propertiesOf(model)
  return [...new Set([...usual, ...known])]
    .filter((name) => known.includes(name))
    .filter((name) => isPlaced(model, name, place) ?? usual.includes(name))
    .map((name, index) => ({ name, position: properties.get(name)?.position || UNPLACED + index }))
    .sort((one, other) => one.position - other.position)
    .map(({ name }) => name)
}

/** Secrets that the form asks for, since the options put them there. They are never read out. */
export function askedSecrets(model: Model): string[] {
  return [...model.columns.values()]
    .filter(({ name, isSecret }) => {
      const isPassword = propertiesOf(model).get(name)?.type === 'password'
      return isSecret && (isPlaced(model, name, 'edit') ?? isPassword) && !isHash(model, name)
    })
    .map(({ name }) => name)
}

/** `@adminjs/passwords` says so of the column that it fills. */
export function isHash(model: Model, name: string): boolean {
  const properties = [...propertiesOf(model)]
  return properties.some(([own, { custom }]) => own !== name && custom?.encryptedPassword === name)
}

/** A component such as `@adminjs/upload`'s names in `custom` the values that it needs. */
export function isNeededByComponent(model: Model, name: string): boolean {
  return [...propertiesOf(model).values()].some(
    ({ components, custom = {} }) => components && Object.values(custom).includes(name),
  )
}
