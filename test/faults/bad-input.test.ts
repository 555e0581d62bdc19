import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { actionsOf } from '../../admin/actions/index.js'
import { PAGES } from '../../admin/pages/index.js'
import { adminState } from '../../admin/shell/state.js'
import { loadSampleData } from '../../src/app/sample-data.js'
import { hashPassword } from '../../src/staff/passwords.js'
import { useDatabase } from '../support/database.js'
import { firstAdmin, startServer, type Server } from '../support/process.js'
import { firstAdminAt } from '../support/sign-in.js'
import {
  ACTION_KEYS,
  forAction,
  forPage,
  PAGE_INPUTS,
  type BadRequest,
  type Target,
} from './bad-requests.js'
import { badBody, badSegment, badText, queryOf, spoiled, textOf } from './bad-values.js'
import { chanceFor, isLong, seed, type Chance } from './chance.js'
import { filledIn, OWN_ROUTES, publicRoutesOf } from './routes.js'

const TIMES = isLong ? 8 : 1
const PATIENCE_MS = 30_000
const FORM_NAMES =
  'next code answer notice before fullName bio location birthDate phone website privacy keptPicture removePicture currentPassword'.split(
    ' ',
  )
const HEADERS =
  'cookie origin accept accept-encoding accept-language authorization content-encoding range if-none-match x-forwarded-for user-agent'.split(
    ' ',
  )

const t = useDatabase({ settings: { registration: 'open' } })
let server: Server
let staff: Awaited<ReturnType<typeof firstAdminAt>>

beforeAll(async () => {
  await t.db.transaction((db) => loadSampleData({ ...t.context, db }))
  const env = { DUEBOOK_JOBS: 'off', DUEBOOK_REGISTRATION: 'open', DUEBOOK_METRICS_TOKEN: 'token' }
  server = await startServer({ env: { ...env, DATABASE_URL: t.url, DUEBOOK_LOG_LEVEL: 'error' } })
  staff = await firstAdminAt(`${server.url}/admin`)
})
afterAll(() => server?.stop('SIGKILL'))

/** Fails with every request that hung or got a 5xx. Gives the statuses. */
async function sendAll(requests: BadRequest[], cookie = staff.cookie) {
  const queue = requests.values()
  const logged = server.output.stderr.length
  const faults: string[] = []
  const statuses = new Set<number>()
  async function sendNext() {
    for (const { path, ...init } of queue) {
      const headers = { cookie, ...init.headers }
      const options = {
        ...init,
        headers,
        redirect: 'manual' as const,
        signal: AbortSignal.timeout(PATIENCE_MS),
      }
      const status = await fetch(server.url + path, options)
        .then(async (answer) => (await answer.arrayBuffer(), answer.status))
        .catch((error) => String(error.cause ?? error))
      if (typeof status === 'number' && status < 500) statuses.add(status)
      else faults.push(described(status, path, init))
    }
  }
  await Promise.all([sendNext(), sendNext()])
  expect({ faults, log: server.output.stderr.slice(logged) }).toEqual({ faults: [], log: '' })
  return statuses
}

function described(
  status: number | string,
  path: string,
  { method = 'GET', body, headers }: RequestInit,
) {
  const sent = textOf(typeof body === 'object' ? [...(body as FormData)] : body)
  return `${status} ${method} ${path} ${textOf(headers)} ${sent}`.replace(/(.)\1{20,}/g, '$1$1$1…')
}

function repeated(name: string, times: number, make: (chance: Chance) => BadRequest) {
  const chance = chanceFor(name)
  return Array.from({ length: times * TIMES }, () => make(chance))
}

async function signedInMember() {
  const [{ username }] = await t.rows<{ username: string }>(
    `WITH member AS (SELECT id, username FROM "User" WHERE "activatedAt" IS NOT NULL ORDER BY id LIMIT 1),
      login AS (INSERT INTO "MemberLogin" SELECT id, $1 FROM member
        ON CONFLICT ("userId") DO UPDATE SET "passwordHash" = $1)
    SELECT username FROM member`,
    [await hashPassword(firstAdmin.password)],
  )
  const body = new URLSearchParams({ username, password: firstAdmin.password })
  const answer = await fetch(`${server.url}/login`, { method: 'POST', body, redirect: 'manual' })
  expect(answer.status).toBe(303)
  return { username, cookie: answer.headers.getSetCookie()[0]!.split(';')[0]! }
}

test('an object that has no text gets no 5xx, under any name of a request', async () => {
  const [odd, requests] = [{ toString: 0.5 }, [] as BadRequest[]]
  const post = (path: string, values: object) => {
    const headers = { 'content-type': 'application/json' }
    requests.push({
      path: `/admin/api/${path}`,
      method: 'POST',
      headers,
      body: JSON.stringify(values),
    })
  }
  // Between them these have a file, inline rows, a lock and declared actions.
  for (const name of ['Profile', 'Note', 'Membership']) {
    const model = t.context.catalog.models.get(name)!
    const [{ id }] = (await staff.list(name)).records
    for (const action of actionsOf(model).filter(({ name }) => !/delete|run/i.test(name))) {
      const own = /^(new|edit|check)$/.test(action.name)
        ? [...model.fields.keys(), ...model.children.keys(), '_id', '_base']
        : (action.view?.inputs.map((input) => input.name) ?? [])
      const at = {
        resource: `actions/${action.name}`,
        record: `records/${id}/${action.name}`,
        bulk: `bulk/${action.name}?recordIds=${id}`,
      }[action.places[0]!]
      const path = `resources/${name}/${at}`
      post(path, Object.fromEntries(ACTION_KEYS.map((key) => [key, odd])))
      post(path, { field: 'picture', value: odd })
      post(path, Object.fromEntries(own.map((key) => [`${key}.0.toString`, 1])))
      for (const key of own) post(path, { _id: id, [key]: odd })
    }
  }
  for (const [name, { commands = '', good }] of Object.entries(PAGE_INPUTS)) {
    const values = Object.fromEntries(Object.keys(good).map((key) => [key, odd]))
    for (const command of [odd, ...commands.split(' ')])
      post(`pages/${name}`, { ...values, command })
  }
  await sendAll(requests)
  const { notice } = await staff.post('Note/actions/check', { _id: odd })
  expect(notice.message).toBe('"_id" must be the id of one record.')
})

describe(`with FAULT_SEED=${seed} no 5xx and no hang comes`, { timeout: TIMES * 300_000 }, () => {
  test('from a public route, or from the way into the admin', async () => {
    const { username, cookie } = await signedInMember()
    const [survey] = await t.rows('SELECT token FROM "SurveyRun" WHERE "submittedAt" IS NULL')
    const known = { username, id: '1', name: 'Book', token: survey!.token }
    const good = { username, email: 'a@example.org', password: 'long enough' }
    const routes = [
      ...OWN_ROUTES,
      { method: 'GET', path: '/metrics' },
      ...(await publicRoutesOf(t.context)),
    ]
    const requests = routes.flatMap(({ method, path }) =>
      repeated(`${method} ${path}`, method === 'GET' ? 4 : 10, (chance) => {
        const values = spoiled(chance, good, FORM_NAMES)
        const sent = method === 'GET' ? { headers: {} } : badBody(chance, values, !chance.oneIn(3))
        const header = chance.oneIn(3)
          ? { [chance.pick(HEADERS)]: badText(chance).replace(/[^ -~]/g, '') }
          : {}
        const visitor = chance.oneIn(4) || path.endsWith('/logout') ? { cookie: '' } : {}
        const address = filledIn(
          path,
          (name) => (chance.oneIn(2) && known[name]) || badSegment(chance),
        )
        const query = method === 'GET' ? queryOf(values) : ''
        return {
          ...sent,
          method,
          path: address + query,
          headers: { ...sent.headers, ...visitor, ...header },
        }
      }),
    )
    const statuses = await sendAll(requests, `${cookie}; ${staff.cookie}`)
    expect([...statuses]).toEqual(expect.arrayContaining([200, 303, 400, 404]))
  })

  test('from an action of any model', async () => {
    const [account] = await t.rows('SELECT id, email, role, overrides FROM duebook.staff')
    const targets: Target[] = []
    for (const model of adminState({ ...t.context, staff: account as never }, '/admin').models) {
      const { records } = await staff.list(model.name)
      for (const action of actionsOf(t.context.catalog.models.get(model.name)!)) {
        targets.push(...action.places.map((place) => ({ model, records, action, place })))
      }
    }
    // Deletes come last, so that the others have records to work on.
    const deletes = ({ action }: Target) => Number(/delete/i.test(action.name))
    const requests = targets
      .sort((one, other) => deletes(one) - deletes(other))
      .flatMap((target) => {
        const { model, action, place } = target
        const times = action.view?.inputs.length
          ? 6
          : /^(list|new|edit|import)$/.test(action.name)
            ? 4
            : 1
        return repeated(`${model.name} ${action.name} ${place}`, times, (chance) => {
          const reads = action.role === 'viewer' ? !chance.oneIn(3) : chance.oneIn(4)
          return forAction(chance, target, reads ? 'GET' : 'POST')
        })
      })
    const statuses = await sendAll(requests)
    expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 404]))
    expect(statuses).not.toContain(401)
  })

  test('from a page', async () => {
    const requests = [...PAGES.keys()].flatMap((name) =>
      repeated(name, 30, (chance) => forPage(chance, name)),
    )
    const statuses = await sendAll(requests)
    expect([...statuses]).toEqual(expect.arrayContaining([200, 400]))
    expect(statuses).not.toContain(401)
  })
})
