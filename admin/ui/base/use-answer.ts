import { useEffect, useState } from 'react'
import type { ActionAnswer } from '../../protocol/protocol.js'
import { get, refusalOf, type Answer } from './api.js'
import { createStore, useStore } from './store.js'

const edition = createStore(0)

/** Makes everything on the screen load again, after a change. */
export function refresh(): void {
  edition.set(edition.get() + 1)
}

export interface Loading<Shape> {
  /** The latest good answer. It stays while the next one loads. */
  answer?: Shape
  error?: string
  /** The answer is not yet the one for this path. */
  isLoading: boolean
}

interface Options<Shape> {
  /** Waits this long for the path to stop changing. */
  delayMs?: number
  /** Asks again after this many milliseconds. */
  pollMs?: (answer: Shape) => number | undefined
}

/** GETs `path`, and again after `refresh()`. With no path it asks nothing. */
export function useAnswer<Shape = ActionAnswer>(
  path: string | undefined,
  { delayMs = 0, pollMs }: Options<Shape> = {},
): Loading<Shape> {
  const [loaded, setLoaded] = useState<{ path?: string; answer?: Shape; error?: string }>({})
  const [polls, setPolls] = useState(0)
  const currentEdition = useStore(edition)

  useEffect(() => {
    if (path === undefined) return
    const request = new AbortController()
    const accept = (answer: Answer<Shape>): void => {
      if (request.signal.aborted) return
      const error = refusalOf(answer)
      setLoaded((last) => ({ path, error, answer: error ? last.answer : (answer as Shape) }))
    }
    const timer = setTimeout(() => void get<Shape>(path, request.signal).then(accept), delayMs)
    return () => {
      clearTimeout(timer)
      request.abort()
    }
  }, [path, delayMs, currentEdition, polls])

  const wait = loaded.answer === undefined ? undefined : pollMs?.(loaded.answer)
  useEffect(() => {
    if (wait === undefined) return
    const timer = setTimeout(() => setPolls((count) => count + 1), wait)
    return () => clearTimeout(timer)
  }, [wait, loaded])

  if (path === undefined) return { isLoading: false }
  const isLoading = loaded.path !== path
  return { answer: loaded.answer, error: isLoading ? undefined : loaded.error, isLoading }
}
