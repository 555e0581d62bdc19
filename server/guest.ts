import { setTimeout as pause } from 'node:timers/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import express, { type Request, type Response, type Router } from 'express'

export interface Guest {
  middleware: Middleware
  /** Takes no more requests, and lets those under way finish. */
  leave(): Promise<void>
}

const DRAIN_MS = 5000

/** The admin gets an application of our own Express, since the host's may be of another version. */
export function asGuest(admin: Router, rootPath: string): Guest {
  const app = express().disable('x-powered-by').use(rootPath, admin)
  const underWay = new Set<Promise<unknown>>()
  let hasLeft = false
  return {
    middleware(incoming, outgoing, next) {
      const [request, response] = [incoming as Request, outgoing as Response]
      if (!`${request.originalUrl.split('?')[0]}/`.startsWith(`${rootPath}/`)) return next()
      if (hasLeft) return void response.status(503).type('text').send('Duebook has stopped.\n')
      const ended = new Promise((resolve) => response.once('close', resolve))
      underWay.add(ended)
      void ended.then(() => underWay.delete(ended))
      app.set('trust proxy', request.app.get('trust proxy fn'))
      // A router of the host's has cut its own path off the address.
      app(Object.assign(request, { url: request.originalUrl, baseUrl: '' }), response)
    },
    async leave() {
      hasLeft = true
      await Promise.race([Promise.all(underWay), pause(DRAIN_MS, undefined, { ref: false })])
    },
  }
}

export type Middleware = (
  request: IncomingMessage,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void
