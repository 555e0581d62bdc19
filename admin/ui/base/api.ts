import type { ActionAnswer } from '../../protocol/protocol.js'
import { apiUrl } from './paths.js'
import { createStore } from './store.js'
import { t, translated } from './translate.js'

/** A failure of any kind is an answer with an error notice, so nothing here rejects. */
export type Answer<Shape = ActionAnswer> = Partial<Shape> & ActionAnswer

/** Requests that met an ended session, and go out again after the next sign-in. */
export const awaitingSignIn = createStore<(() => void)[]>([])

/** `path` is below `api`, such as `/pages/jobs`. */
export function get<Shape = ActionAnswer>(
  path: string,
  signal?: AbortSignal,
): Promise<Answer<Shape>> {
  return send(path, { signal, headers: { Accept: 'application/json' } }) as Promise<Answer<Shape>>
}

export function post<Shape = ActionAnswer>(
  path: string,
  body: object = {},
  options: { keepalive?: boolean } = {},
): Promise<Answer<Shape>> {
  const headers = { Accept: 'application/json', 'Content-Type': 'application/json' }
  const request = { ...options, method: 'POST', headers, body: JSON.stringify(body) }
  return send(path, request) as Promise<Answer<Shape>>
}

/** With files it is multipart. The rest is one part of JSON then, so that no value becomes text. */
export function postForm(path: string, body: Record<string, unknown>): Promise<ActionAnswer> {
  const files = Object.entries(body).filter(
    (entry): entry is [string, Blob] => entry[1] instanceof Blob,
  )
  if (files.length === 0) return post(path, body)
  const form = new FormData()
  const rest = Object.entries(body).filter(([, value]) => !(value instanceof Blob))
  form.set('_json', JSON.stringify(Object.fromEntries(rest)))
  for (const [name, file] of files) form.set(name, file)
  return send(path, { method: 'POST', headers: { Accept: 'application/json' }, body: form })
}

export function postFile<Shape = ActionAnswer>(
  path: string,
  body: Blob,
  signal?: AbortSignal,
): Promise<Answer<Shape>> {
  const headers = { Accept: 'application/json', 'Content-Type': 'application/octet-stream' }
  return send(path, { signal, method: 'POST', headers, body }) as Promise<Answer<Shape>>
}

async function send(path: string, request: RequestInit): Promise<ActionAnswer> {
  const response = await fetch(apiUrl(path), request).catch(() => undefined)
  if (!response)
    return failure(t('Duebook cannot be reached. Check your connection and try again.'))
  if (response.status === 401) {
    await new Promise<void>((resume) => awaitingSignIn.set([...awaitingSignIn.get(), resume]))
    return send(path, request)
  }
  const answer = (await response.json().catch(() => undefined)) as ActionAnswer | undefined
  if (answer && (response.ok || answer.notice)) return translated(answer)
  if (response.status === 413) return failure(t('That is too much to send at once.'))
  const { status } = response
  return failure(t('The server could not do that (error {status}). Please try again.', { status }))
}

function failure(message: string): ActionAnswer {
  return { notice: { type: 'error', message } }
}

/** Why the server declined, or nothing when it did not. */
export function refusalOf(answer: ActionAnswer): string | undefined {
  if (answer.notice?.type !== 'error') return undefined
  return answer.record?.baseError?.message ?? answer.notice.message
}

export type Errors = Record<string, string | undefined>

export function errorsOf(answer: ActionAnswer): Errors {
  const errors = Object.entries(answer.record?.errors ?? {})
  return Object.fromEntries(errors.map(([name, error]) => [name, error?.message]))
}
