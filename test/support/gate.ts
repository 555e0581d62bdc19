import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import express, { type Express } from 'express'
import { afterAll } from 'vitest'
import { answerAccountPage } from '../../admin/pages/account-page.js'
import { answerStaffPage } from '../../admin/pages/staff-page.js'
import type { Role } from '../../src/base/roles.js'
import { answerErrors } from '../../src/http/errors.js'
import { signedInStaff, staffGate } from '../../src/http/staff-gate.js'
import type { Context } from '../../src/schema/declarations/context.js'
import { addStaff } from '../../src/staff/accounts.js'

export const password = 'a long enough password'

export function addAccount(context: Context, name: string, role: Role = 'editor') {
  return addStaff(context, { email: `${name}@example.org`, password, role })
}

/** Serves the gate, the two account pages and an echo. The sign-in page is its view as JSON. */
export function useGates() {
  const servers: Server[] = []
  afterAll(() => servers.forEach((server) => server.close().closeAllConnections()))

  return async (context: Context, { rootPath = '/admin', app = express() as Express } = {}) => {
    const behind = express.Router()
    for (const [name, answer] of Object.entries({
      staff: answerStaffPage,
      account: answerAccountPage,
    })) {
      behind.all(`/api/pages/${name}`, async (request, response) => {
        const asked = { request, body: request.body, method: request.method.toLowerCase() }
        const staff = signedInStaff(request)
        response.json(await answer({ ...asked, context: { ...context, staff } } as never))
      })
    }
    behind.all('/api/echo{/:part}', async (request, response) => {
      const unread = Buffer.concat(request.readableEnded ? [] : await request.toArray()).toString()
      const { body, session } = request
      response.json({ staff: signedInStaff(request), body, unread, session })
    })
    const gate = await staffGate(context, { rootPath, signInPage: (view) => JSON.stringify(view) })
    const server = app.use(rootPath, gate, behind, answerErrors).listen(0, '127.0.0.1')
    servers.push(server)
    await once(server, 'listening')
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    return {
      origin,
      visitor: (headers = {}) => visitor(origin + rootPath.replace(/\/$/, ''), headers),
    }
  }
}

export type Gate = Awaited<ReturnType<ReturnType<typeof useGates>>>

/** Keeps its cookies, as a browser does. */
function visitor(base: string, ownHeaders: Record<string, string>) {
  const cookies = new Map<string, string>()
  async function send(path: string, init: RequestInit = {}) {
    const cookie = [...cookies.values()].join('; ')
    const headers = { cookie, ...ownHeaders, ...init.headers }
    const response = await fetch(base + path, { redirect: 'manual', ...init, headers })
    for (const line of response.headers.getSetCookie()) {
      cookies.set(line.split('=')[0], line.split(';')[0])
    }
    const text = await response.text()
    const json = text.startsWith('{') ? JSON.parse(text) : undefined
    return { status: response.status, headers: response.headers, text, json }
  }
  const form = (path: string, fields: Record<string, string>) =>
    send(path, { method: 'POST', body: new URLSearchParams(fields) })
  return {
    cookies,
    send,
    form,
    post: (path: string, body: unknown = {}, headers = {}) =>
      send(path, {
        method: 'POST',
        body: typeof body === 'string' ? body : JSON.stringify(body),
        headers: { 'content-type': 'application/json', ...headers },
      }),
    signIn: (name: string, fields = {}) =>
      form('/login', { email: `${name}@example.org`, password, ...fields }),
    isSignedIn: async () => (await send('/api/echo')).status === 200,
  }
}

export async function signedIn(gate: Gate, name: string, headers = {}) {
  const person = gate.visitor(headers)
  const { status } = await person.signIn(name)
  if (status !== 302) throw new Error(`${name} could not sign in: ${status}`)
  return person
}
