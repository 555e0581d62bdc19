import pg from 'pg'
import { vi } from 'vitest'

/** Leaves out the `SET`s with which the pool prepares whichever connection it hands out. */
export async function withQueryCount<Result>(work: () => Promise<Result>) {
  const spy = vi.spyOn(pg.Client.prototype, 'query')
  try {
    const result = await work()
    const texts = spy.mock.calls.map(([query]) => (query as { text?: string }).text ?? query)
    return { ...result, queries: texts.filter((text) => !/^(RE)?SET /.test(String(text))).length }
  } finally {
    spy.mockRestore()
  }
}
