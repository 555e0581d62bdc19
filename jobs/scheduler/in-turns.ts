export type Turns = <Result>(work: () => Promise<Result>) => Promise<Result>

/** Makes a function that runs the work given to it one piece at a time, in order. */
export function inTurns(): Turns {
  let last: Promise<unknown> = Promise.resolve()
  return (work) => {
    const result = last.then(work)
    last = result.catch(() => undefined)
    return result
  }
}
