// Names each AdminJS option that has no effect here. The table in docs/adminjs.md has the rest.
import type { AdminJSOptions, PropertyOptions } from 'adminjs'
import { listed } from '../../src/base/words.js'
import type { Catalog, Field, Model } from '../../src/schema/catalog/model.js'
import { fieldNameOf, listedIn, PLACES, propertiesOf, virtualNames } from './placement.js'

const words = (list: string): string[] => list.split(' ')
const OF_SITE = words('resources branding locale pages dashboard assets componentLoader env')
const OF_RESOURCE = words(
  'id href navigation parent sort titleProperty properties actions listProperties showProperties editProperties filterProperties',
)
const OF_PROPERTY = words(
  'isVisible isDisabled isRequired isTitle isSortable position type availableValues description reference props custom components hideLabel',
)
const OF_ACTION = words(
  'name actionType before after handler isAccessible isVisible guard icon variant component showInDrawer hideActionHeader layout custom',
)
const PLAIN_BUTTONS = words('import export bulkEdit')
const OF_PLAIN_BUTTON = OF_ACTION.filter((key) => !words('icon variant guard').includes(key))
/** By a field's type: the types of AdminJS that it is shown as. */
const TYPES: Record<Field['type'], string[]> = {
  text: words('string textarea password phone uuid'),
  uuid: words('string uuid'),
  integer: ['number'],
  bigint: words('number string'),
  float: words('float number'),
  decimal: words('float number string'),
  boolean: ['boolean'],
  date: ['date'],
  time: ['string'],
  instant: ['datetime'],
  enum: ['string'],
  json: ['textarea'],
  bytes: [],
  reference: ['reference'],
}

export function unsupportedOptions(
  catalog: Catalog,
  given: AdminJSOptions,
  { rootPath, ownPages }: { rootPath: string; ownPages: string[] },
): string[] {
  const pages = Object.entries(given.pages ?? {})
  const ofSite = [
    ...beyond(given, given.rootPath === rootPath ? [...OF_SITE, 'rootPath'] : OF_SITE),
    ...beyond(given.dashboard, ['handler', 'component']).map((key) => `dashboard.${key}`),
    ...pages.flatMap(([name, page]) =>
      ownPages.includes(name)
        ? [`pages.${name} (Duebook has a page of that name)`]
        : beyond(page, words('handler component icon')).map((key) => `pages.${name}.${key}`),
    ),
  ]
  const owners: [string, string[]][] = [
    ['', ofSite],
    ...[...catalog.models.values()].map((model): [string, string[]] => [
      ` of ${model.name}`,
      ofModel(model),
    ]),
  ]
  return owners
    .filter(([, paths]) => paths.length > 0)
    .map(([owner, paths]) => `These AdminJS options${owner} have no effect: ${listed(paths)}.`)
}

function ofModel(model: Model): string[] {
  const { actions = {}, titleProperty } = model.adminjs ?? {}
  const isKnown = (name: string): boolean =>
    model.fields.has(name) || model.columns.has(name) || virtualNames(model).includes(name)
  const isTitle = model.title.some(({ name }) => name === fieldNameOf(model, titleProperty ?? ''))
  return [
    ...beyond(model.adminjs, OF_RESOURCE),
    ...(titleProperty && !isTitle ? [`titleProperty ("${titleProperty}" is no shown field)`] : []),
    ...PLACES.flatMap((place) =>
      (listedIn(model, place) ?? [])
        .filter((name) => !isKnown(name))
        .map((name) => `"${name}" in ${place}Properties`),
    ),
    ...[...propertiesOf(model)].flatMap(([name, options]) =>
      name.includes('.')
        ? [`properties.${name} (Json is edited as a whole)`]
        : ofProperty(model, name, options).map((key) => `properties.${name}.${key}`),
    ),
    ...Object.entries(actions).flatMap(([name, action]) =>
      beyond(
        action,
        PLAIN_BUTTONS.includes(name) && !action?.actionType ? OF_PLAIN_BUTTON : OF_ACTION,
      ).map((key) => `actions.${name}.${key}`),
    ),
  ]
}

function ofProperty(model: Model, name: string, options: PropertyOptions): string[] {
  const field = model.fields.get(name) ?? model.guarded?.get(name)
  const { type, reference, components, isTitle } = options
  const isKey = model.key.some((column) => column.name === name)
  const redundant = [
    options.isArray === field?.isList && 'isArray',
    options.isId === isKey && 'isId',
  ]
  const isVirtual = virtualNames(model).includes(name)
  const types = field ? TYPES[field.type] : Object.values(TYPES).flat()
  return [
    ...beyond(options, [...OF_PROPERTY, ...redundant.filter((key) => key !== false)]),
    ...(type && !components && !types.includes(type) ? [`type "${type}"`] : []),
    ...(reference && !components && field?.type !== 'reference' ? ['reference'] : []),
    ...(isVirtual && isTitle ? ['isTitle'] : []),
    ...(isVirtual && options.isSortable ? ['isSortable'] : []),
  ]
}

function beyond(given: object | undefined, known: string[]): string[] {
  return Object.entries(given ?? {})
    .filter(([key, value]) => value !== undefined && !known.includes(key))
    .map(([key]) => key)
}
