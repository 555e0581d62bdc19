import type { SavedCriteria } from '../../../src/saved-filters/saved-filter.js'

const PREFIX = 'filters.'

export function criteriaIn(query: URLSearchParams): SavedCriteria {
  const keys = [...query]
    .filter(([key, value]) => key.startsWith(PREFIX) && value !== '')
    .map(([key]) => key)
  const direction = query.get('direction')
  const layout = query.get('layout')
  return {
    filters: Object.fromEntries(keys.map((key) => [key.slice(PREFIX.length), query.getAll(key)])),
    q: query.get('q') || undefined,
    sortBy: query.get('sortBy') || undefined,
    direction: direction === 'asc' || direction === 'desc' ? direction : undefined,
    columns: query.get('columns') || undefined,
    layout: layout === 'calendar' || layout === 'board' ? layout : undefined,
  }
}

export function hasCriteria(query: URLSearchParams): boolean {
  return queryOf(criteriaIn(query)).toString() !== ''
}

export function queryOf({ filters, ...rest }: SavedCriteria): URLSearchParams {
  return new URLSearchParams([
    ...Object.entries(filters).flatMap(([name, values]) =>
      values.map((value) => [PREFIX + name, value]),
    ),
    ...Object.entries(rest).filter(([, value]) => value),
  ])
}

export function isSameCriteria(one: SavedCriteria, other: SavedCriteria): boolean {
  const [first, second] = [one, other].map((criteria) =>
    JSON.stringify([...queryOf(criteria)].sort()),
  )
  return first === second
}

export function withSaved(query: URLSearchParams, id: number | undefined): URLSearchParams {
  const kept = [...query].filter(([key]) => key !== 'saved')
  return new URLSearchParams(id === undefined ? kept : [...kept, ['saved', String(id)]])
}
