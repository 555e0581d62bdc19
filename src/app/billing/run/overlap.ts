import type { Queued, Turn } from './batch.js'

/**
 * Starts each batch as soon as the one before it has its place in the line for the books, so that two
 * are at work, and they are numbered in order. A batch that has begun waits only in the
 * database, which can see a deadlock. None is left running when this ends.
 */
export async function overlap<Batch>(
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  signal: AbortSignal,
  bill: (batch: Batch, queued: Queued) => Promise<void>,
): Promise<void> {
  let earlier: Promise<void> | undefined
  let latest: Promise<void> | undefined
  let after: Turn | undefined
  try {
    for await (const batch of batches) {
      if (signal.aborted) break
      after = await new Promise<Turn | undefined>((resolve) => {
        const hadNone = (): void => resolve(undefined)
        latest = bill(batch, { after, onTurn: resolve })
        latest.then(hadNone, hadNone)
      })
      await earlier
      earlier = latest
    }
    await latest
  } finally {
    await Promise.allSettled([earlier, latest])
  }
}
