export type InSlot = <Result>(work: () => Promise<Result>) => Promise<Result>

/** Lets `count` pieces of work run at once. The others wait in turn, for `timeoutMs` unless it is 0. */
export function transactionSlots(count: number, timeoutMs: number): InSlot {
  const waiting = new Set<() => void>()
  let free = count

  function turn(): Promise<void> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        waiting.delete(admit)
        reject(new Error('No connection became free'))
      }
      const timer = timeoutMs > 0 ? setTimeout(giveUp, timeoutMs) : undefined
      const admit = (): void => {
        waiting.delete(admit)
        clearTimeout(timer)
        resolve()
      }
      waiting.add(admit)
    })
  }

  return async (work) => {
    if (free > 0) free -= 1
    else await turn()
    try {
      return await work()
    } finally {
      const [next] = waiting
      if (next) next()
      else free += 1
    }
  }
}
