import { constants } from 'node:os'
import { log } from '../src/base/log.js'

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP']
const STOP_LIMIT_MS = 25_000

/** Repeats are ignored: under npm one Ctrl-C arrives twice, from the terminal and from npm. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController()
  for (const signal of SIGNALS) process.on(signal, () => stop.abort())
  stop.signal.addEventListener('abort', () => setTimeout(giveUp, STOP_LIMIT_MS).unref())
  return stop.signal
}

function giveUp(): void {
  log.error('Some work did not stop in time. The next start picks it up again.')
  process.exit(1)
}

/** Tidies up before a signal that nothing else listens for ends the process. Returns its undoing. */
export function beforeEndingBySignal(tidy: () => Promise<void>): () => Promise<void> {
  let ending: Promise<void> | undefined

  function end(signal: NodeJS.Signals): void {
    if (process.listenerCount(signal) > 1) return
    const exit = (): void => process.exit(128 + constants.signals[signal])
    setTimeout(exit, STOP_LIMIT_MS)
    ending ??= tidy().then(exit, exit)
  }

  // It goes first, so that it counts the listeners that remove themselves.
  for (const signal of SIGNALS) process.prependListener(signal, end)
  return async () => {
    await ending
    for (const signal of SIGNALS) process.off(signal, end)
  }
}
