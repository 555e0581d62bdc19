import { useEffect } from 'react'
import type { ModelView } from '../../protocol.js'
import type { Crumb } from '../components/page.js'
import { listPath } from '../paths.js'

const queries = new Map<string, URLSearchParams>()

export function useRememberedList({ name }: ModelView, query: URLSearchParams): void {
  useEffect(() => void queries.set(name, query), [name, query])
}

/** The way back from a record: to its list as staff left it, with its filters and page. */
export function lastList({ name, pluralLabel }: ModelView): Crumb {
  return { label: pluralLabel, to: listPath(name, queries.get(name)) }
}
