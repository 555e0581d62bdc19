import { log } from '../src/log.js'

const STOP_LIMIT_MS = 25_000

/** Repeats are ignored: under npm one Ctrl-C arrives twice, from the terminal and from npm. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort())
  stop.signal.addEventListener('abort', () => setTimeout(giveUp, STOP_LIMIT_MS).unref())
  return stop.signal
}

function giveUp(): void {
  log.error('Some work did not stop in time. The next start picks it up again.')
  process.exit(1)
}
