import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { Refusal } from '../src/base/refusal.js'
import { securityHeaders } from '../src/http/security-headers.js'
import { localAddress } from '../src/http/site-address.js'
import type { Settings } from '../src/settings/settings.js'

export interface Listener {
  origin: string
  /** Until this is called every request gets 503. */
  answerWith(app: RequestListener): void
  /** Takes no more requests, and lets those under way finish. */
  close(): Promise<void>
}

const DRAIN_MS = 5000
// Longer than a proxy keeps an idle connection, or it would send a request into one that is closing.
const KEEP_ALIVE_MS = 125_000
const IDLE_CHECK_MS = 25

export async function listen(settings: Settings): Promise<Listener> {
  const { host, port } = settings
  const setHeaders = securityHeaders(settings)
  let app: RequestListener = (request, response) =>
    setHeaders(request, response, () => answerStarting(request, response))
  let closing: Promise<void> | undefined
  const server = createServer((request, response) => app(request, response)).listen(port, host)
  server.keepAliveTimeout = KEEP_ALIVE_MS
  await once(server, 'listening').catch((cause: NodeJS.ErrnoException) => {
    throw new Refusal(refusalOf(cause, host, port), { cause })
  })

  async function drain(): Promise<void> {
    const idleCheck = setInterval(() => server.closeIdleConnections(), IDLE_CHECK_MS)
    const cutOff = setTimeout(() => server.closeAllConnections(), DRAIN_MS)
    await once(server.close(), 'close')
    clearInterval(idleCheck)
    clearTimeout(cutOff)
  }

  return {
    origin: localAddress({ host, port: (server.address() as AddressInfo).port }),
    answerWith: (ready) => void (app = ready),
    close: () => (closing ??= drain()),
  }
}

const answerStarting: RequestListener = (_request, response) => {
  response.writeHead(503, { 'Content-Type': 'text/plain', 'Retry-After': '1', Refresh: '1' })
  response.end('Duebook is starting.\n')
}

function refusalOf({ code }: NodeJS.ErrnoException, host: string, port: number): string {
  if (code === 'EADDRINUSE') {
    return `Port ${port} on ${host} is in use: stop the program that has it, or set PORT to another.`
  }
  if (code === 'EACCES') return `This user may not listen on port ${port}: set PORT to another.`
  return `Duebook cannot listen on ${host} (${code}): set HOST to an address of this machine.`
}
