import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import express from 'express'
import session from 'express-session'
import express4 from 'express4'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { prepareBuild } from '../../scripts/prepare.js'
import { createRecord, defineJob, mountDuebook, type Mounted } from '../../server/index.js'
import {
  box,
  describeInBrowser,
  executablePath,
  press,
  save,
  see,
  watch,
} from '../support/browser.js'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { examples, guideTables, writeFiles } from '../support/guide.js'
import { firstAdmin } from '../support/process.js'
import { firstAdminAt } from '../support/sign-in.js'

const folder = useFolder()
writeFiles(folder, examples)
const schema = join(folder, 'prisma', 'schema.prisma')
const env = { DUEBOOK_ADMIN_EMAIL: firstAdmin.email, DUEBOOK_ADMIN_PASSWORD: firstAdmin.password }
const path = '/ops/back-office/v1.0'

beforeAll(() => prepareBuild({ withAssets: true }).then(() => undefined))

describe.each([
  [4, express4],
  [5, express],
])('in Express %i, behind its parsers and sessions and in a nested router', (version, create) => {
  const t = useDatabase({ migrations: 'none', setup: guideTables })
  const app = create()
  let [origin, runs] = ['', 0]
  let duebook: Mounted
  let server: ReturnType<typeof app.listen>

  beforeAll(async () => {
    const ops = create.Router()
    app.set('trust proxy', 'loopback')
    app.use(create.json(), create.urlencoded({ extended: true }))
    app.use(session({ secret: 'host', resave: false, saveUninitialized: true })).use('/ops', ops)
    const job = defineJob({ name: 'count', schedule: '0 3 * * *', run: async () => `${++runs}` })
    const config = { jobs: [job] }
    duebook = await mountDuebook(ops, { path, schema, config, databaseUrl: t.url, env })
    app.post(`${path}-visits`, (request, response) => {
      response.json({ ...request.body, visits: (request.session.n = (request.session.n ?? 0) + 1) })
    })
    await once((server = app.listen(0, '127.0.0.1')), 'listening')
    origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  })
  afterAll(async () => {
    await duebook?.stop()
    server?.close().closeAllConnections()
  })
  const visit = (cookie = '') =>
    fetch(`${origin}${path}-visits`, {
      method: 'POST',
      body: new URLSearchParams({ 'a[b]': 'c' }),
      headers: { cookie, origin: 'https://other.example' },
    })

  test('staff work in the admin, and the host keeps its session and its ways', async () => {
    expect((await fetch(`${origin}${path}/api/resources/Tool/actions/list`)).status).toBe(401)
    const staff = await firstAdminAt(origin + path)
    await staff.create('Tool', { name: 'Saw' })
    await createRecord(duebook.context, 'Tool', { name: 'Sander' })
    expect((await staff.list('Tool', { q: 'sa' })).records).toHaveLength(2)
    await visit(staff.cookie)
    const answer = await visit(staff.cookie)
    expect(await answer.json()).toEqual({ a: { b: 'c' }, visits: 2 })
    expect(answer.headers.has('content-security-policy')).toBe(false)
  })

  test("the host's trust in its proxy makes the cookie secure", async () => {
    const answer = await fetch(`${origin}${path}/login`, {
      method: 'POST',
      body: new URLSearchParams(firstAdmin),
      headers: { 'x-forwarded-proto': 'https' },
      redirect: 'manual',
    })
    expect(answer.headers.get('location')).toBe(path)
    const cookie = answer.headers.getSetCookie().find((line) => line.startsWith('duebook.'))
    expect(cookie).toMatch(new RegExp(`Path=${path};.*Secure`))
  })

  test('the scheduler runs what is due', () => expect.poll(() => runs, { timeout: 20_000 }).toBe(1))

  if (version === 4) {
    describeInBrowser('in a browser', () => {
      test('sign-in, a form, a reload and sign-out stay below the path', async () => {
        const browser = await chromium.launch({ executablePath })
        onTestFinished(() => browser.close())
        const faults: string[] = []
        const page = await browser.newPage({ viewport: { width: 1280, height: 800 } })
        watch(page.context(), `${origin}/ops/back-office`, faults)
        await page.goto(`${origin}${path}/resources/Tool/actions/new`)
        await box(page, 'Email').fill(firstAdmin.email)
        await box(page, 'Password').fill(firstAdmin.password)
        await press(page, 'Sign in')
        await box(page, 'Name').fill('Wheelbarrow')
        await save(page)
        await page.reload()
        await see(page, 'Wheelbarrow')
        await page.getByRole('navigation').getByRole('link', { name: 'Loans' }).click()
        await see(page, 'late@example.org')
        await press(page, 'Sign out')
        await page.waitForURL(`${origin}${path}/login`)
        expect(faults).toEqual([])
      })
    })
  }

  test('stopping closes the connections and leaves the host running', async () => {
    await Promise.all([duebook.stop(), duebook.stop()])
    expect((await fetch(`${origin}${path}/login`)).status).toBe(503)
    expect((await visit()).status).toBe(200)
    await expect(createRecord(duebook.context, 'Tool', { name: 'Axe' })).rejects.toThrow('pool')
  })
})

test.each(['admin', '', '/:tenant/admin', '/a//b', '/a/..'])('the path %j is refused', (path) =>
  expect(mountDuebook(express(), { path })).rejects.toThrow('give a path such as'),
)
