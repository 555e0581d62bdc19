// Which fields name a record, fill its list and are searched, where the declaration does not say.
import { Refusal } from '../../base/refusal.js'
import type { Catalog, Field, Model } from './model.js'
import { fieldPath } from './path.js'

const TITLE_NAMES = [
  'name',
  'title',
  'username',
  'displayname',
  'fullname',
  'label',
  'subject',
  'number',
  'email',
  'slug',
  'code',
]
const LIST_COLUMNS = 7
const SEARCHED_COLUMNS = 8

export function isShown(field: Field): boolean {
  return field.kind !== 'column' || !field.isSecret
}

export function shownFields(model: Model): Field[] {
  return [...model.fields.values()].filter(isShown)
}

export function titleFields(model: Model): Field[] {
  const { title } = model.declaration
  if (title !== undefined) return [title].flat().map((name) => shownField(model, name))
  const fields = shownFields(model).filter((field) => !field.isList)
  const texts = fields.filter((field) => field.kind === 'column' && field.type === 'text')
  const named = TITLE_NAMES.flatMap((wanted) =>
    texts.filter(({ name }) => name.toLowerCase().replaceAll('_', '') === wanted),
  )
  const keys = fields.filter((field) => field.editable === 'onCreate' && field.type !== 'uuid')
  const typed = texts.filter((field) => field.required)
  const owner = fields.filter(
    (field) =>
      field.kind === 'reference' &&
      model.uniques.some((unique) => unique.every((column) => field.from.includes(column))),
  )
  if (named.length === 0 && keys.length > 0) return keys
  return [...named.filter((field) => !field.nullable), ...named, ...typed, ...owner].slice(0, 1)
}

export function listFields(model: Model): string[] {
  const { list } = model.declaration
  if (list) return list.map((name) => shownField(model, name).name)
  const fitting = shownFields(model).filter(
    (field) =>
      field.type !== 'json' &&
      field.type !== 'bytes' &&
      field.type !== 'uuid' &&
      field.widget !== 'textarea' &&
      !(field.kind === 'column' && field.editable === 'never' && model.key.includes(field)),
  )
  const fields = [...new Set([...model.title, ...fitting])]
  const chosen = fields.length > 0 ? fields : shownFields(model)
  return chosen.slice(0, LIST_COLUMNS).map(({ name }) => name)
}

export function searchPaths(catalog: Pick<Catalog, 'models'>, model: Model): string[] {
  const { search } = model.declaration
  if (search) {
    for (const path of search) fieldPath(catalog, model, path)
    return search
  }
  const texts = shownFields(model).filter(
    (field) => field.kind === 'column' && field.type === 'text' && field.editable !== 'never',
  )
  const owners = shownFields(model).filter((field) => field.kind === 'reference' && field.required)
  const titles = model.title.length > 0 ? model.title : owners
  return [...new Set([...titles, ...texts.slice(0, SEARCHED_COLUMNS)])].map(({ name }) => name)
}

export function shownField(model: Model, name: string): Field {
  const field = model.fields.get(name)
  if (!field || !isShown(field)) throw new Refusal(`${model.name} has no field named "${name}".`)
  return field
}
