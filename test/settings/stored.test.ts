import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeEach, describe, expect, test } from 'vitest'
import type { DashboardAnswer } from '../../admin/protocol/dashboard-protocol.js'
import type { AdminState, JobsAnswer } from '../../admin/protocol/protocol.js'
import { siteAddress } from '../../src/http/site-address.js'
import { changeSettings } from '../../src/settings/change.js'
import { applyStored, isFixed } from '../../src/settings/live.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { reply, startSmtp } from '../mail/own-smtp.js'
import { signInAt, useAdmin, type Client } from '../support/admin.js'
import { createDatabase, useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { firstAdmin, runDuebook, startServer } from '../support/process.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const PAGE = '/pages/settings'
const SERVER = { host: '127.0.0.1', security: 'none', mailFrom: 'office@example.org' }
let staff: Client
beforeEach(async () => {
  await applyStored(t.context)
  staff = await admin.signIn()
})

const save = (values: object) => staff.post(PAGE, { command: 'save', ...values })
const testMail = () => staff.post(PAGE, { command: 'testMail', recipient: 'me@example.org' })
const read = async (path = PAGE) => (await staff.get(path)) as unknown as DashboardAnswer
const stateOf = async (root: string, { cookie }: Client) => {
  const page = await (await fetch(root, { headers: { cookie } })).text()
  return JSON.parse(/id="duebook-state"[^>]*>(.*?)<\/script>/s.exec(page)![1]!) as AdminState
}

const shown = async () => (await stateOf(admin.url, staff)).areas.slice(2).map(({ label }) => label)

test.each([
  [{ timeZone: 'Mars/Olympus' }, 'timeZone'],
  [{ timeZone: '+02:00' }, 'timeZone'],
  [{ publicUrl: 'office.example.org' }, 'publicUrl'],
  [{ publicUrl: 'https://me:secret@example.org' }, 'publicUrl'],
  [{ ...SERVER, host: 'smtp://127.0.0.1' }, 'host'],
  [{ ...SERVER, host: '127.0.0.1:25' }, 'host'],
  [{ ...SERVER, port: '70000' }, 'port'],
  [{ ...SERVER, mailFrom: '' }, 'mailFrom'],
  [{ ...SERVER, mailFrom: 'a@example.org\nBcc: b@example.org' }, 'mailFrom'],
  [{ ...SERVER, username: 'me' }, 'password'],
  [{ ...SERVER, username: 'me', password: '\0' }, 'password'],
  [{ ...SERVER, password: 'secret' }, 'username'],
])('%j is refused beside its field, and nothing is stored', async (values, field) => {
  const { notice, record } = await save({ areas: { kitchen: true }, ...values })
  expect(notice.type).toBe('error')
  expect(Object.keys(record.errors)).toEqual([field])
  expect(await t.rows('SELECT name FROM duebook.settings')).toEqual([])
})

test('a password is used as typed, never shown, and not sent to another server', async () => {
  const password = 'p@ss:/w%41rd #ü'
  const seen: string[] = []
  let isRight = false
  const { port } = await startSmtp({
    onAuth({ password = '' }, _session, done) {
      seen.push(password)
      done(isRight ? null : reply(535, `${password} is wrong`), { user: 'me' })
    },
  })
  const server = { ...SERVER, port, username: 'me@example.org' }
  await save({ ...server, password })
  expect((await testMail()).notice.message).toMatch(/535 ••• is wrong/)
  isRight = true
  await save({ ...server, mailFrom: 'other@example.org' })
  expect((await testMail()).notice.type).toBe('success')
  expect(seen).toEqual([password, password])
  expect(await read()).toMatchObject({ server: { hasPassword: true }, isMailTested: true })
  const shown = [await read(), await read('/pages/history'), await stateOf(admin.url, staff)]
  expect(JSON.stringify(shown)).not.toMatch(/w%41rd|w%2541rd/)
  expect((await save({ ...server, port: port + 1 })).record.errors).toHaveProperty('password')
  await save({ host: '' })
  expect(await read()).toMatchObject({ isMailTested: false })
  expect(t.context.settings.smtpUrl).toBeUndefined()
})

test('the environment wins, even with the default zone, and can switch mail off', async () => {
  await save({ ...SERVER, timeZone: 'Europe/Berlin', publicUrl: 'https://stored.example.org/' })
  expect(siteAddress(t.context.settings)).toBe('https://stored.example.org')
  expect(t.context.settings.publicUrl).toBeUndefined()
  const settings = readSettings({
    DUEBOOK_TIME_ZONE: 'UTC',
    DUEBOOK_URL: 'https://given.example.org',
    SMTP_URL: 'smtp://127.0.0.1:2525',
  })
  await applyStored({ db: t.db, settings })
  expect(settings).toMatchObject({ timeZone: 'UTC', smtpUrl: 'smtp://127.0.0.1:2525' })
  expect(siteAddress(settings)).toBe('https://given.example.org')
  expect(settings.mailFrom?.address).toBe('office@example.org')
  expect(isFixed(settings, 'mailFrom')).toBe(false)
  await expect(
    changeSettings({ db: t.db, settings }, { timeZone: 'Asia/Tokyo' }),
  ).rejects.toMatchObject({
    fields: { timeZone: expect.stringContaining('The environment sets this') },
  })
  const trial = readSettings({ SMTP_URL: 'off' })
  await applyStored({ db: t.db, settings: trial })
  expect(trial.smtpUrl).toBeUndefined()
})

test('a zone reaches another running process, its schedules, and commands', async () => {
  await t.setClock('2025-03-15T20:00:00Z')
  await t.rows(`DELETE FROM duebook.staff;
    INSERT INTO "User" (username, email) VALUES ('ada', 'ada@example.org');
    INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Adult', 30, 'EUR', 'MONTH');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, '2025-03-16')`)
  const env = { DATABASE_URL: t.url, DUEBOOK_JOBS: 'off', DUEBOOK_URL: 'http://127.0.0.1' }
  const server = await startServer({ env })
  try {
    const other = await signInAt(`${server.url}/admin`, firstAdmin)
    const status = async () => (await other.show('Membership', 1)).params.status
    expect(await status()).toBe('upcoming')
    await changeSettings(t.context, { timeZone: 'Asia/Tokyo' })
    await expect.poll(status, { timeout: 20_000 }).toBe('active')
    const { jobs } = (await other.get('/pages/jobs')) as unknown as JobsAnswer
    expect(jobs.find(({ name }) => name === 'reminders')?.nextRunAt).toBe(
      '2025-03-16T00:00:00.000Z',
    )
    expect(await other.get(PAGE)).toMatchObject({ fixed: { publicUrl: 'DUEBOOK_URL' } })
  } finally {
    await server.stop()
  }
  expect((await runDuebook(['job', 'run', 'billing'], { env })).stdout).toContain(
    'Issued 1 invoice',
  )
})

describe('restore', () => {
  const folder = useFolder()

  test('takes a database that has only settings for empty', async () => {
    await save({ timeZone: 'Europe/Berlin' })
    const file = join(folder, 'backup.gz')
    await runDuebook(['backup', file], { env: { DATABASE_URL: t.url } })
    const fresh = await createDatabase({ migrations: 'all' })
    try {
      const context = { db: fresh.db, settings: readSettings({}) }
      await changeSettings(context, { timeZone: 'Asia/Tokyo' })
      const { stdout } = await runDuebook(['restore', file], { env: { DATABASE_URL: fresh.url } })
      expect(stdout).toContain('Restored')
      expect(await applyStored(context)).toEqual({ timeZone: 'Europe/Berlin' })
    } finally {
      await fresh.drop()
    }
  })
})

test('an area shows once it is switched on or has records, and works meanwhile', async () => {
  await staff.create('User', { username: 'ada', email: 'ada@example.org' })
  expect(await shown()).toEqual([])
  expect((await read('/pages/dashboard')).hiddenJobs).toContain('surveys')
  expect((await (await admin.runner.start('surveys', { startedBy: 'test' })).finished).status).toBe(
    'succeeded',
  )
  await staff.create('Book', { title: 'Middlemarch', pages: 880 })
  await save({ areas: { kitchen: true, library: false } })
  expect(await shown()).toEqual(['Kitchen', 'Library'])
  expect((await save({ areas: { cellar: true } })).notice.message).toBe(
    'There is no area "cellar".',
  )
})

test('staff of an older database keep every area until an admin hides one', async () => {
  await t.rows('DROP TABLE duebook.settings')
  await t.rows(readFileSync('src/database/migrations/130_settings.sql', 'utf8'))
  await save({ areas: { kitchen: false } })
  expect(await shown()).toEqual(expect.arrayContaining(['Activity', 'Library']))
  expect(await shown()).not.toContain('Kitchen')
})

test('the home page says why mail does not go out', async () => {
  const trouble = async () => (await read('/pages/dashboard')).mail
  expect(await trouble()).toEqual({ page: 'settings' })
  await t.rows(`INSERT INTO duebook.outbox (key, kind, recipient, queued_at, status_at)
    VALUES ('one', 'message', 'ada@example.org', now(), now())`)
  expect((await trouble())?.message).toBe('1 message cannot go out. No mail server is set.')
  await save(SERVER)
  expect(await trouble()).toBeUndefined()
  await t.rows(`UPDATE duebook.outbox SET status_at = now() - interval '1 hour'`)
  expect(await trouble()).toMatchObject({ page: 'jobs' })
  await t.rows(`UPDATE duebook.outbox SET status = 'failed'`)
  expect(await trouble()).toEqual({ page: 'outbox', message: '1 message could not be sent.' })
})
