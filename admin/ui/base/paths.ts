// Pages are relative to the root path, and the API to `api/` below it.
import type { Link } from '../../../src/schema/declarations/report.js'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { state } from './state.js'

type Query = URLSearchParams | Record<string, string | undefined>

export const ACCOUNT = '/pages/account'
export const DASHBOARD = '/pages/dashboard'
export const HISTORY = '/pages/history'
export const JOBS = '/pages/jobs'
export const OUTBOX = '/pages/outbox'
export const REPORTS = '/pages/period-reports'
export const SETTINGS = '/pages/settings'
export const STAFF = '/pages/staff'

export function listPath(model: string, query?: Query): string {
  return withQuery(`/resources/${model}`, query)
}

export function modelPath(model: string, action: string, query?: Query): string {
  return withQuery(`/resources/${model}/actions/${action}`, query)
}

export function recordPath(model: string, id: string, action = 'show', query?: Query): string {
  return withQuery(`/resources/${model}/records/${encodeURIComponent(id)}/${action}`, query)
}

export function bulkPath(model: string, action: string, ids: string[]): string {
  return withQuery(`/resources/${model}/bulk/${action}`, { recordIds: ids.join(',') })
}

export function linkPath({ model, id, filters = {} }: Link): string {
  if (id !== undefined) return recordPath(model, id)
  const pairs = Object.entries(filters).map(([name, value]) => [`filters.${name}`, value])
  return listPath(model, new URLSearchParams(pairs))
}

export function withQuery(path: string, query: Query = {}): string {
  const pairs = query instanceof URLSearchParams ? [...query] : Object.entries(query)
  const given = pairs.filter((pair): pair is [string, string] => pair[1] !== undefined)
  if (given.length === 0) return path
  return `${path}${path.includes('?') ? '&' : '?'}${new URLSearchParams(given).toString()}`
}

/** An empty value removes its key. The list goes back to its first page, unless one is given. */
export function withChanges(
  query: URLSearchParams,
  changes: Record<string, string>,
): URLSearchParams {
  const kept = [...query].filter(([key]) => key !== 'page' && !(key in changes))
  return new URLSearchParams([...kept, ...Object.entries(changes).filter(([, value]) => value)])
}

export function apiUrl(path: string): string {
  return `${state.rootPath}/api${path}`
}

/** The server's redirects begin with the root path, which the router adds by itself. */
export function withinApp(url: string): string {
  return url.startsWith(`${state.rootPath}/`) ? url.slice(state.rootPath.length) : url
}

/** A hidden record, such as an expired one, is found only when its address asks for it. */
export function pathOfRecord(model: ModelView, record: RecordView, action = 'show'): string {
  const isHidden = model.hideWhen.some((flag) => record.params[flag])
  return recordPath(model.name, record.id, action, { hidden: isHidden ? 'true' : undefined })
}

/** For a link whose source cannot tell whether the record is hidden now. */
export function pathEvenIfHidden({ name, hideWhen }: ModelView, id: string): string {
  return recordPath(name, id, 'show', { hidden: hideWhen.length > 0 ? 'true' : undefined })
}
