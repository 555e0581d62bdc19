import { Refusal } from '../../src/base/refusal.js'
import type { Filters } from '../../src/reading/filters/filters.js'
import type { Criteria } from '../../src/reading/lists/list.js'
import type { Direction } from '../../src/reading/lists/order.js'

/** Read from the URL itself, so that a host application's query parser makes no difference. */
export type Query = URLSearchParams

const FILTER = /^filters(?:\.(.+)|\[(.+)\])$/s

export function queryOf(url: string): Query {
  return new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '')
}

/** A key that is given several times holds a list. */
export function valuesOf(query: Query): Record<string, string | string[]> {
  return Object.fromEntries(
    [...new Set(query.keys())].map((key) => {
      const values = query.getAll(key)
      return [key, values.length === 1 ? values.join() : values]
    }),
  )
}

export function criteriaOf({
  query,
  within,
}: {
  query: Query
  within?: Criteria['within']
}): Criteria {
  const filters = Object.create(null) as Filters
  for (const [key, value] of query) {
    const [, dotted, bracketed] = FILTER.exec(key) ?? []
    const name = (dotted ?? bracketed)?.replace(/\.\d+$/, '')
    if (name !== undefined) filters[name] = [filters[name] ?? [], value].flat()
  }
  return { filters, q: query.get('q') ?? '', within }
}

export function isOnAll(query: Query): boolean {
  return query.get('all') === 'true'
}

export function directionOf(query: Query): Direction | undefined {
  const direction = query.get('direction')?.toLowerCase() || undefined
  if (direction === undefined || direction === 'asc' || direction === 'desc') return direction
  throw new Refusal('The direction must be asc or desc.')
}

export function countOf(query: Query, name: string, otherwise: number): number {
  const text = query.get(name) || String(otherwise)
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text)
  throw new Refusal(`"${name}" must be a whole number from 1 to 999,999,999.`)
}
