import { useEffect, useState } from 'react'
import type { Findings } from '../../../src/reading/lists/search-all.js'
import { get, refusalOf } from '../base/api.js'
import { apiUrl, withQuery } from '../base/paths.js'

const PAUSE_MS = 150

interface Search {
  findings: Findings[]
  isDone: boolean
  error?: string
}

/** The records that match, model by model as the server finds them. */
export function useFindings(text: string): Search {
  const [search, setSearch] = useState<Search & { text: string }>()
  useEffect(() => {
    if (text === '') return
    const request = new AbortController()
    const report = (latest: Search): void => {
      if (!request.signal.aborted) setSearch({ ...latest, text })
    }
    const timer = setTimeout(() => void ask(text, request.signal, report), PAUSE_MS)
    return () => {
      clearTimeout(timer)
      request.abort()
    }
  }, [text])
  return search?.text === text ? search : { findings: [], isDone: text === '' }
}

async function ask(
  text: string,
  signal: AbortSignal,
  report: (search: Search) => void,
): Promise<void> {
  const path = withQuery('/pages/search', { q: text })
  const isStreamed = await stream(path, signal, report).catch(() => false)
  if (isStreamed || signal.aborted) return
  // The ordinary way knows what to say of a failure, and how to sign in again.
  const answer = await get<Search>(path, signal)
  report({ findings: answer.findings ?? [], isDone: true, error: refusalOf(answer) })
}

async function stream(
  path: string,
  signal: AbortSignal,
  report: (search: Search) => void,
): Promise<boolean> {
  const { ok, body } = await fetch(apiUrl(path), {
    signal,
    headers: { Accept: 'application/x-ndjson' },
  })
  if (!ok) return false
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader()
  for (let received = '', isDone = false; !isDone;) {
    const chunk = await reader?.read()
    received += chunk?.value ?? ''
    isDone = chunk?.done ?? true
    const lines = received.split('\n').slice(0, -1)
    report({ findings: lines.map((line) => JSON.parse(line) as Findings), isDone })
  }
  return true
}
