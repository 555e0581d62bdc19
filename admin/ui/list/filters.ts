// Filters live in the address as `filters.NAME` and `filters.NAME~~OPERATOR`. A NAME is a path,
// behind `GROUP|` or `GROUP-N|` where it is one of several alternatives.
import type { FieldView, ModelView, RelatedView } from '../../protocol/protocol.js'
import { findModel } from '../base/state.js'
import { question } from '../values/question.js'

/** The values of one field's filter, by operator. The plain filter's operator is ''. */
export type Conditions = Record<string, string[] | undefined>

export interface Filter {
  name: string
  path: string
  group?: string
  /** Absent when the address names something that the model does not have. */
  field?: FieldView
  conditions: Conditions
}

const KEY = /^filters\.(.+?)(?:~~(\w+))?$/
const NAME = /^(?:(\w+)(?:-\d+)?\|)?(.*)$/s

export function filtersIn(model: ModelView, query: URLSearchParams): Filter[] {
  const filters = new Map<string, Filter>()
  for (const [key, value] of query) {
    const [, name, operator = ''] = KEY.exec(key) ?? []
    if (name === undefined || value === '') continue
    const [, group, path = name] = NAME.exec(name) ?? []
    const filter = filters.get(name) ?? {
      name,
      path,
      group,
      field: fieldAt(model, path),
      conditions: {},
    }
    filter.conditions[operator] = query.getAll(key)
    filters.set(name, filter)
  }
  return [...filters.values()]
}

/** The field at the end of a path, labelled with the whole way there. */
export function fieldAt(model: ModelView | undefined, path: string): FieldView | undefined {
  const [first, ...rest] = path.split('.')
  const own = model ? [...model.fields, ...model.filters, ...model.related.map(relatedAsField)] : []
  const field = own.find((candidate) => candidate.name === first)
  if (!field || rest.length === 0) return field
  const last = fieldAt(findModel(field.target), rest.join('.'))
  return last && { ...last, label: `${field.label} › ${last.label}` }
}

/** The model that has the field at the end of a path. */
export function ownerOf(model: ModelView, path: string): ModelView {
  return findModel(fieldAt(model, path.split('.').slice(0, -1).join('.'))?.target) ?? model
}

export function relatedAsField({ name, label, model }: RelatedView): FieldView {
  return question(label, {
    name,
    type: 'reference',
    isList: true,
    target: model,
    editable: 'never',
  })
}

/** A filter that is changed keeps its place among the chips. */
export function withFilter(
  query: URLSearchParams,
  name: string,
  to: Conditions,
  newName = name,
): URLSearchParams {
  const pairs = [...query].filter(([key]) => key !== 'page')
  const isOld = ([key]: string[]): boolean => KEY.exec(key ?? '')?.[1] === name
  const added = Object.entries(to).flatMap(([operator, values = []]) =>
    values.map((value): [string, string] => [
      `filters.${newName}${operator && `~~${operator}`}`,
      value,
    ]),
  )
  const place = pairs.some(isOld) ? pairs.findIndex(isOld) : pairs.length
  return new URLSearchParams(pairs.filter((pair) => !isOld(pair)).toSpliced(place, 0, ...added))
}

/** Adds an alternative to a filter, which makes a group of one that stood alone. */
export function withAlternative(
  query: URLSearchParams,
  filters: Filter[],
  first: Filter,
  { path, conditions }: Pick<Filter, 'path' | 'conditions'>,
): URLSearchParams {
  if (!Object.values(conditions).some((values) => values?.length)) return query
  const group =
    first.group ??
    firstFree(
      String,
      filters.map((filter) => filter.group),
    )
  const firstName = first.group ? first.name : `${group}|${first.path}`
  const name = firstFree(
    (number) => (number === 1 ? `${group}|${path}` : `${group}-${number}|${path}`),
    [firstName, ...filters.map((filter) => filter.name)],
  )
  return withFilter(withFilter(query, first.name, first.conditions, firstName), name, conditions)
}

function firstFree(nameOf: (number: number) => string, taken: (string | undefined)[]): string {
  let number = 1
  while (taken.includes(nameOf(number))) number++
  return nameOf(number)
}

/** Each is a chip: a filter that stands alone, or the alternatives of one group. */
export function inGroups(filters: Filter[]): Filter[][] {
  const groups = new Map<string, Filter[]>()
  for (const filter of filters) {
    const key = filter.group === undefined ? filter.name : `${filter.group}|`
    groups.set(key, [...(groups.get(key) ?? []), filter])
  }
  return [...groups.values()]
}
