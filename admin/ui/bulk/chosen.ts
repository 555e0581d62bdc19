import type { ModelView } from '../../protocol/protocol.js'
import { bulkPath, withQuery } from '../base/paths.js'

/** The records that a bulk action is for. */
interface Chosen {
  count: number
  pathOf: (action: string) => string
}

export function selection(model: ModelView, ids: string[]): Chosen {
  return { count: ids.length, pathOf: (action) => bulkPath(model.name, action, ids) }
}

/** The list's whole query goes along, so that the server finds the rows that the list holds. */
export function allMatching(model: ModelView, query: URLSearchParams, count: number): Chosen {
  const all = new URLSearchParams([...query, ['all', 'true']])
  return { count, pathOf: (action) => withQuery(`/resources/${model.name}/bulk/${action}`, all) }
}
