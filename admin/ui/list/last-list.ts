import { useEffect } from 'react'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { listPath, pathEvenIfHidden, pathOfRecord, withQuery } from '../base/paths.js'
import type { Crumb } from '../components/page.js'

const queries = new Map<string, URLSearchParams>()

export function useRememberedList({ name }: ModelView, query: URLSearchParams): void {
  useEffect(() => void queries.set(name, query), [name, query])
}

/** The way back from a record: to its list as staff left it, with its filters and page. */
export function lastList(model: ModelView, address = new URLSearchParams()): Crumb {
  return { label: model.pluralLabel, to: listPath(model.name, listQueryOf(model, address)) }
}

/** A record's address carries its list's, so that stepping works in a new tab and after a reload. */
export function fromList(model: ModelView, record: RecordView, list: URLSearchParams): string {
  const path = list.has('asOf') ? pathEvenIfHidden(model, record.id) : pathOfRecord(model, record)
  return withQuery(path, { list: list.toString() || undefined })
}

export function listQueryOf({ name }: ModelView, address: URLSearchParams): URLSearchParams {
  return new URLSearchParams(address.get('list') ?? queries.get(name))
}
