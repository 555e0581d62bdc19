import { expect, test } from 'vitest'
import { adminState } from '../../admin/shell/state.js'
import { application } from '../../server/application.js'
import { loadSampleData } from '../../src/app/sample-data.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { queueMail, sql } from '../../src/index.js'
import { previewDueMail } from '../../src/mail/send-due.js'
import { loadCatalog } from '../../src/opening/load-catalog.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { useAdmin } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const areasOff = ['billing', 'surveys', 'planning', 'devices', 'kitchen', 'notes', 'member-site']
const t = useDatabase({ settings: { areasOff } })
const admin = useAdmin(t)

const configWithout = (off: string) => application(readSettings({ DUEBOOK_AREAS_OFF: off }))
const loadWithout = (off: string) => loadCatalog(shippedSchemaPath, configWithout(off))
const areas = configWithout('').areas!.map(({ name }) => name)

test('a bad name is refused with the choices, and so is an area that another needs', async () => {
  await expect(loadWithout('Devices, kitchn')).rejects.toThrow(
    /no area "kitchn".*DUEBOOK_AREAS_OFF.*members, billing.*kitchen/,
  )
  await expect(loadWithout('projects')).rejects.toThrow('while "planning" is on')
})

test.each([
  ...areas.filter((name) => !['members', 'projects'].includes(name)),
  'projects,planning',
  areas.slice(1).join(),
])('the rest loads without %s', async (off) => {
  const catalog = await loadWithout(off)
  expect(catalog.areas.map(({ label }) => label.toLowerCase())).toEqual(
    areas.filter((name) => name !== 'member-site' && !off.split(',').includes(name)),
  )
})

test('models, jobs, mails, panels, routes and additions to other models disappear', async () => {
  await loadSampleData(t.context)
  const { catalog } = t.context
  const staff = { id: 1, email: '', role: 'admin' as const, overrides: {} }
  const shown = [
    adminState({ ...t.context, staff }, '/admin'),
    admin.runner.jobs.map(({ name }) => name),
    catalog.mails.map(({ kind }) => kind),
    catalog.panels,
  ]
  expect(JSON.stringify(shown)).not.toMatch(
    /survey|"invoice|"billing|memberBalance|balanceCurrency|device|planned|durationMinutes|notBefore|deliver/i,
  )
  expect(catalog.routes).toEqual([])
  const client = await admin.signIn()
  expect((await client.list('Survey')).status).toBe(404)
  for (const path of ['hasSurveyDue', 'surveyRuns.answer']) {
    expect((await client.list('User', { [`filters.${path}`]: true })).status).toBe(400)
  }
  const task = await client.create('Task', { project: 1, name: 'T', durationMinutes: 5 })
  expect(task.params).not.toHaveProperty('durationMinutes')
})

test('deleting a user takes hidden rows along, and is stopped by those that must stay', async () => {
  const client = await admin.signIn()
  const add = (username: string) => client.create('User', { username, email: 'a@example.org' })
  const [free, billed] = [await add('free'), await add('billed')]
  await t.rows(`INSERT INTO "Survey" (name, "intervalDays") VALUES ('S', 7);
    INSERT INTO "SurveyRun" ("surveyId", "userId") VALUES (1, ${free.id}), (1, ${billed.id});
    INSERT INTO "Payment" ("userId", amount, currency, "paidOn") VALUES (${billed.id}, 5, 'EUR', current_date)`)
  expect((await client.post(`User/records/${free.id}/delete`)).notice.type).toBe('success')
  expect((await client.post(`User/records/${billed.id}/delete`)).notice).toEqual({
    type: 'error',
    message: expect.stringContaining('still refer to this member'),
  })
  expect(await t.rows('SELECT "userId" FROM "SurveyRun"')).toEqual([{ userId: Number(billed.id) }])
})

test('mail that an area queued waits unseen', async () => {
  const staff = await admin.signIn()
  const seen = async () => [await staff.get('/pages/outbox'), await previewDueMail(t.context)]
  const before = await seen()
  const mail = sql`SELECT 'left' AS key, 'invoice' AS kind, 'a@example.org' AS recipient, '{}'::jsonb AS payload`
  expect(await queueMail(t.context, mail)).toBe(1)
  expect(await seen()).toEqual(before)
})
