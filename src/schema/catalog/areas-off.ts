import { Refusal } from '../../base/refusal.js'
import { listed } from '../../base/words.js'
import type { Area, Config } from '../declarations/define-config.js'
import type { Datamodel, PrismaField, PrismaModel } from './datamodel.js'
import type { Catalog } from './model.js'

export interface Narrowed extends Pick<Catalog, 'switchedOff'> {
  config: Config
  datamodel: Datamodel
}

/** The configuration and the schema as if the areas that are off had never been written. */
export function withoutAreasOff(config: Config, datamodel: Datamodel): Narrowed {
  const { areas = [], areasOff = [] } = config
  checkNames(areas, areasOff)
  const off = areas.filter(({ name }) => areasOff.includes(name))
  const ownerOf = (model: string): Area | undefined =>
    areas.find(({ models }) => models.some(({ name }) => name === model))
  const isOff = (model: string): boolean => off.some((area) => area === ownerOf(model))
  const kept = <Part extends Pick<Config, 'models'>>(part: Part): Part => ({
    ...part,
    models: part.models?.filter(({ name }) => !isOff(name)),
  })
  const narrow = (model: PrismaModel): PrismaModel => {
    const relations = model.fields.filter(({ kind, type }) => kind === 'object' && isOff(type))
    const needed = relations.find(isRequiredReference)
    if (needed) {
      const user = ownerOf(model.name)
      throw new Refusal(
        `The area "${ownerOf(needed.type)?.name}" cannot be off while ${user ? `"${user.name}"` : model.name} is on, because each ${model.name} needs its ${needed.type}.`,
      )
    }
    return without(model, relations, off)
  }
  return {
    config: { ...kept(config), areas: areas.filter((area) => !off.includes(area)).map(kept) },
    datamodel: {
      ...datamodel,
      models: datamodel.models.filter(({ name }) => !isOff(name)).map(narrow),
    },
    switchedOff: {
      models: datamodel.models.map(({ name }) => name).filter(isOff),
      mailKinds: off.flatMap(({ mails = [] }) => mails.map(({ kind }) => kind)),
    },
  }
}

function checkNames(areas: Area[], wanted: string[]): void {
  const names = areas.map(({ name }) => name)
  const unknown = wanted.find((name) => !names.includes(name))
  if (unknown === undefined) return
  const hint = names.length > 0 ? `Choose from ${listed(names)}.` : 'None is declared.'
  throw new Refusal(`There is no area "${unknown}" to switch off (DUEBOOK_AREAS_OFF). ${hint}`)
}

function isRequiredReference({ isRequired, relationFromFields = [] }: PrismaField): boolean {
  return isRequired && relationFromFields.length > 0
}

/** A foreign key goes with its relation, unless another relation shares it. */
function without(model: PrismaModel, relations: PrismaField[], off: Area[]): PrismaModel {
  const rest = model.fields.filter((field) => !relations.includes(field))
  const keysOf = (fields: PrismaField[]): string[] =>
    fields.flatMap(({ relationFromFields = [] }) => relationFromFields)
  const gone = [
    ...keysOf(relations).filter((name) => !keysOf(rest).includes(name)),
    ...off.flatMap(({ ownFields }) => ownFields?.[model.name] ?? []),
  ]
  return { ...model, fields: rest.filter(({ name }) => !gone.includes(name)) }
}
