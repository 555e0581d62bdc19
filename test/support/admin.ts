import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import express, { type Router } from 'express'
import { afterAll, beforeAll } from 'vitest'
import type { ActionAnswer, ListAnswer, RecordView } from '../../admin/protocol/protocol.js'
import { adminRouter } from '../../admin/router.js'
import { createRunner, type Runner } from '../../jobs/scheduler/runner.js'
import type { Role, Staff } from '../../src/base/roles.js'
import { addStaff } from '../../src/staff/accounts.js'
import type { DatabaseInUse } from './database.js'

export type Answer = ListAnswer &
  Required<Pick<ActionAnswer, 'notice'>> & { record: RecordView; status: number }
type Query = Record<string, string | number | boolean> | string[][]

export interface Client {
  email: string
  cookie: string
  /** Paths start below `api/resources/`, or with a slash below `api`. */
  get(path: string, query?: Query): Promise<Answer>
  post(path: string, body?: unknown): Promise<Answer>
  list(model: string, query?: Query): Promise<Answer>
  /** Fails unless the record is made. */
  create(model: string, values: object): Promise<RecordView>
  edit(model: string, id: string | number, values: object): Promise<Answer>
  show(model: string, id: string | number): Promise<RecordView>
}

export interface AdminInUse {
  /** Ends in `/admin`. */
  url: string
  runner: Runner
  router: Router
  /** Makes an account and signs it in. Call it again after `t.empty()`. */
  signIn(role?: Role, overrides?: Staff['overrides']): Promise<Client>
}

const password = 'correct horse battery'

/** The admin over real HTTP, in this process and with no scheduler. */
export function useAdmin(t: DatabaseInUse): AdminInUse {
  let server: Server
  let accounts = 0
  const admin = {
    async signIn(role = 'admin', overrides = {}) {
      const email = `${role}${++accounts}@example.org`
      await addStaff(t.context, { email, password, role })
      await t.rows('UPDATE duebook.staff SET overrides = $1 WHERE email = $2', [overrides, email])
      return signInAt(admin.url, { email, password })
    },
  } as AdminInUse
  beforeAll(async () => {
    admin.runner = createRunner(t.context)
    admin.router = await adminRouter({
      context: t.context,
      runner: admin.runner,
      rootPath: '/admin',
    })
    server = express().use('/admin', admin.router).listen(0, '127.0.0.1')
    await once(server, 'listening')
    admin.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/admin`
  })
  afterAll(async () => {
    await admin.runner?.stop()
    server?.close().closeAllConnections()
  })
  return admin
}

export async function signInAt(root: string, account: { email: string; password: string }) {
  const body = new URLSearchParams(account)
  const answer = await fetch(`${root}/login`, { method: 'POST', body, redirect: 'manual' })
  const cookies = answer.headers.getSetCookie().map((line) => line.split(';')[0])
  return clientOf(root, account.email, cookies.join('; '))
}

export function clientOf(url: string, email: string, cookie: string): Client {
  const call = async (path: string, init: RequestInit = {}): Promise<Answer> => {
    const address = `${url}/api${path.startsWith('/') ? '' : '/resources/'}${path}`
    const answer = await fetch(address, {
      ...init,
      headers: { cookie, 'content-type': 'application/json' },
    })
    return { ...((await answer.json()) as Answer), status: answer.status }
  }
  const at = (model: string, id: string | number) => `${model}/records/${encodeURIComponent(id)}`
  const client: Client = {
    email,
    cookie,
    get: (path, query) =>
      call(query ? `${path}?${new URLSearchParams(query as string[][])}` : path),
    post: (path, body = {}) => call(path, { method: 'POST', body: JSON.stringify(body) }),
    list: (model, query) => client.get(`${model}/actions/list`, query),
    async create(model, values) {
      const { notice, record } = await client.post(`${model}/actions/new`, values)
      if (notice.type === 'success') return record
      throw new Error(`${model}: ${notice.message} ${JSON.stringify(record?.errors)}`)
    },
    edit: (model, id, values) => client.post(`${at(model, id)}/edit`, values),
    show: async (model, id) => (await client.get(`${at(model, id)}/show`)).record,
  }
  return client
}
