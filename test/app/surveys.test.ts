import fc from 'fast-check'
import { beforeEach, expect, test } from 'vitest'
import { surveyMail } from '../../src/app/surveys/mail.js'
import { openDueRuns } from '../../src/app/surveys/open-runs.js'
import { useAdmin } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { useSmtp } from '../support/smtp.js'
import { jobContext, runJob, titlesWhere, whileUncommitted } from './areas.js'

const smtp = useSmtp()
const t = useDatabase({
  settings: { timeZone: 'Europe/Berlin', publicUrl: 'https://club.example.org' },
  setup: `INSERT INTO "User" (username, email) SELECT name, name || '@example.org' FROM unnest('{ann,bob,cy}'::text[]) name;
    INSERT INTO "Survey" (name, "intervalDays", question) VALUES ('Mood', 7, 'How are you?'), ('Safety', 30, NULL);
    INSERT INTO "SurveyEnrolment" ("surveyId", "userId") VALUES (1, 1), (2, 1), (1, 2)`,
  emptyBeforeEach: true,
})
const admin = useAdmin(t)
beforeEach(() => t.setClock('2026-03-25T12:00:00Z'))

const open = () => openDueRuns(jobContext(t.context))
const count = async (from: string) => (await t.rows(`SELECT count(*)::int FROM ${from}`))[0].count
const NEW_RUN = 'INSERT INTO "SurveyRun" ("surveyId", "userId") VALUES (1, 1)'

test('the user list filters by a survey due and names the surveys', async () => {
  const staff = await admin.signIn()
  const { records } = await staff.list('User', { 'filters.hasSurveyDue': true, sortBy: 'id' })
  expect(records.map(({ params }) => params.dueSurveys)).toEqual(['Mood, Safety', 'Mood'])
  expect(t.context.catalog.models.get('User')?.list).toContain('dueSurveys')
  expect(await titlesWhere(staff, 'User', { hasSurveyDue: false })).toEqual(['cy'])
  expect(await runJob(admin, 'surveys')).toMatchObject({ counts: { runs: 3 } })
  expect(await titlesWhere(staff, 'User', { hasSurveyDue: true })).toEqual([])
})

test('the interval ends to the millisecond, in days of 24 hours across a change of clocks', async () => {
  await open()
  await t.rows(`UPDATE "SurveyRun" SET "submittedAt" = duebook.now() WHERE "userId" = 2`)
  await t.setClock('2026-04-01T11:59:59.999Z')
  expect(await open()).toBe('No survey is due.')
  await t.setClock('2026-04-01T12:00:00Z')
  expect(await open()).toBe('Opened 1 survey run.')
  await t.setClock('2030-01-01T00:00:00Z')
  expect(await open()).toBe('No survey is due.')
})

test('what is due follows any history of plain SQL', async () => {
  const [survey, user, day] = [2, 3, 40].map((max) => fc.integer({ min: 1, max }))
  const step = fc.tuple(fc.nat(7), survey, user, day).map(([kind, s, u, d]) => {
    const pair = `"surveyId" = ${s} AND "userId" = ${u}`
    const then = `duebook.now() - interval '${d * 24} hours'`
    return [
      `INSERT INTO "SurveyEnrolment" ("surveyId", "userId") VALUES (${s}, ${u}) ON CONFLICT DO NOTHING`,
      `DELETE FROM "SurveyEnrolment" WHERE ${pair}`,
      `INSERT INTO "SurveyRun" ("surveyId", "userId") VALUES (${s}, ${u}) ON CONFLICT DO NOTHING`,
      `INSERT INTO "SurveyRun" ("surveyId", "userId", "submittedAt") VALUES (${s}, ${u}, ${then})`,
      `UPDATE "SurveyRun" SET "submittedAt" = ${then} WHERE ${pair}`,
      `UPDATE "SurveyRun" SET "userId" = ${(u % 3) + 1} WHERE ${pair} AND "submittedAt" IS NOT NULL`,
      `DELETE FROM "SurveyRun" WHERE ${pair}`,
      `UPDATE "Survey" SET "intervalDays" = ${d} WHERE id = ${s}`,
    ][kind]
  })
  const agrees = async (statement: string) => {
    const wrong = await t.rows(`${statement};
      SELECT e.* FROM "SurveyEnrolment" e JOIN "Survey" s ON s.id = e."surveyId",
      LATERAL (SELECT count(*) = 0 OR (count(*) = count("submittedAt")
          AND max("submittedAt") + s."intervalDays" * interval '1 day' <= duebook.now()) AS due
        FROM "SurveyRun" WHERE "surveyId" = s.id AND "userId" = e."userId") runs
      WHERE due <> ("dueAt" <= duebook.now() IS TRUE)`)
    expect(wrong).toEqual([])
  }
  await fc.assert(fc.asyncProperty(step, agrees), { seed: 5, numRuns: 300, endOnFailure: true })
  await agrees('TRUNCATE "SurveyRun"')
})

test('two jobs at once open one run and queue one mail each, in batches', async () => {
  await t.rows(`INSERT INTO "User" (username, email) SELECT 'u' || n, 'u@example.org' FROM generate_series(1, 2500) n;
    INSERT INTO "SurveyEnrolment" ("surveyId", "userId") SELECT 1, id FROM "User" WHERE id > 3`)
  await Promise.all([open(), open()])
  expect([await count('"SurveyRun"'), await count('duebook.outbox')]).toEqual([2503, 2503])
})

test('the database forbids a second open run, and the job yields to another writer', async () => {
  await expect(whileUncommitted(t, NEW_RUN, () => t.rows(NEW_RUN))).rejects.toThrow('one_open')
  await t.rows('DELETE FROM "SurveyRun"')
  expect(await whileUncommitted(t, NEW_RUN, open)).toBe('Opened 2 survey runs.')
  const staff = await admin.signIn()
  const { record } = await staff.post('SurveyRun/actions/new', { survey: 1, user: 1 })
  expect(record.errors.user?.message).toBe('This member already has an open run of this survey.')
})

test('a run that staff open by hand is mailed, and one that they record as answered is not', async () => {
  const staff = await admin.signIn()
  await staff.create('SurveyRun', { survey: 1, user: 1, submittedAt: '2026-03-01T00:00:00Z' })
  await staff.create('SurveyRun', { survey: 1, user: 3 })
  expect(await t.rows('SELECT recipient FROM duebook.outbox')).toEqual([
    { recipient: 'cy@example.org' },
  ])
})

test('an enrolment sees an answer that arrives at the same moment', async () => {
  await t.rows('INSERT INTO "SurveyRun" ("surveyId", "userId") VALUES (1, 3)')
  await whileUncommitted(t, `UPDATE "SurveyRun" SET "submittedAt" = '2026-03-01Z'`, () =>
    t.rows('INSERT INTO "SurveyEnrolment" ("surveyId", "userId") VALUES (1, 3)'),
  )
  expect(await t.rows('SELECT "dueAt" FROM "SurveyEnrolment" WHERE "userId" = 3')).toEqual([
    { dueAt: new Date('2026-03-08T00:00:00Z') },
  ])
})

test('a run with nothing due scans no table', async () => {
  await t.rows(`INSERT INTO "User" (username, email) SELECT 'u' || n, '' FROM generate_series(1, 3000) n;
    INSERT INTO "SurveyEnrolment" ("surveyId", "userId") SELECT 1, id FROM "User" WHERE id > 3`)
  await open()
  await t.rows(`UPDATE "SurveyRun" SET "submittedAt" = duebook.now() WHERE id % 2 = 0; ANALYZE`)
  await t.db.transaction(async (db) => {
    const scans = async () =>
      (await db.client.query('SELECT sum(seq_scan) FROM pg_stat_xact_user_tables')).rows
    const before = await scans()
    expect(await openDueRuns(jobContext({ ...t.context, db }))).toBe('No survey is due.')
    expect(await scans()).toEqual(before)
  })
})

test('the mail carries the link, which the admin never shows', async () => {
  await open()
  await t.rows(`UPDATE "SurveyRun" SET "submittedAt" = duebook.now() WHERE "userId" = 1`)
  const [{ id, token }] = await t.rows<{ id: number; token: string }>(
    'SELECT id, token FROM "SurveyRun" WHERE "userId" = 2',
  )
  expect(token).toMatch(/^[\da-f]{32}$/)
  const staff = await admin.signIn()
  const seen = [await staff.list('SurveyRun'), await staff.show('SurveyRun', id)]
  expect(JSON.stringify(seen)).not.toContain(token)
  t.context.settings.smtpUrl = smtp.url
  await runJob(admin, 'mail')
  expect(smtp.received.map(({ recipients }) => recipients)).toEqual([['bob@example.org']])
  expect(smtp.received[0].mail.text).toContain(`https://club.example.org/surveys/${token}`)
  expect(smtp.received[0].mail.text).toContain('How are you?')
  expect(JSON.stringify(await t.rows('SELECT * FROM duebook.outbox'))).not.toContain(token)
})

test('without the member site the mail asks for a reply, since a link would lead nowhere', async () => {
  await open()
  const catalog = { ...t.context.catalog, mails: [surveyMail] }
  const { text } = (await surveyMail.render({ ...t.context, catalog }, { runId: 1 }))!
  expect(text).toMatch(/Reply to this message with your answer\.$/)
  expect(text).not.toContain('/surveys/')
})
