import { expect, test } from 'vitest'
import { createRunner } from '../../jobs/scheduler/runner.js'
import { createRecord, updateRecord } from '../../src/index.js'
import { load } from '../import/support.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({ emptyBeforeEach: true })
const usernames = async () =>
  (await t.rows('SELECT username FROM "User" ORDER BY id')).map(({ username }) => username)

test('a name is enough in SQL, the form and an import', async () => {
  await t.rows(`INSERT INTO "User" ("fullName")
    VALUES ('Zoë O’Groß'), ('ZOE OGROSS'), ('山田 太郎'), (' Søren  Łuk-Ida ')`)
  await createRecord(t.context, 'User', { fullName: 'Ana Silva', username: '', email: '' })
  const file = 'Name,Email,Username\nBen Okafor,,\nCy Lund,cy@example.org,'
  expect(await load(t.context, 'User', file)).toMatchObject({ created: 2 })
  expect(await load(t.context, 'User', file)).toMatchObject({ unchanged: 2 })
  expect((await usernames()).join(' ')).toBe(
    'zoe.ogross zoe.ogross.2 member soren.luk.ida ana.silva ben.okafor cy.lund',
  )
  await updateRecord(t.context, 'User', 7, { email: '' })
  expect(await t.rows('SELECT FROM "User" WHERE email IS NOT NULL')).toEqual([])
})

test('a member needs a name or a username, and a number of their own', async () => {
  await expect(t.rows(`INSERT INTO "User" (email) VALUES ('a@example.org')`)).rejects.toThrow(
    'Enter a name or a username.',
  )
  await expect(createRecord(t.context, 'User', { fullName: ' ' })).rejects.toMatchObject({
    fields: { fullName: 'Enter a name or a username.' },
  })
  await createRecord(t.context, 'User', { fullName: 'Ana', memberNumber: 'M-7' })
  await expect(
    createRecord(t.context, 'User', { fullName: 'Ben', memberNumber: 'm-7' }),
  ).rejects.toMatchObject({ fields: { memberNumber: 'Another member already has this number.' } })
})

test('a member without an address is billed and surveyed, and no mail is queued', async () => {
  await t.setClock('2026-01-01T12:00:00Z')
  await t.rows(`INSERT INTO "User" ("fullName", "createdAt") VALUES ('Ana Silva', '2025-01-01');
    INSERT INTO "MemberLogin" ("userId") VALUES (1);
    INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Desk', 30, 'EUR', 'YEAR');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, '2026-01-01');
    INSERT INTO "Survey" (name, "intervalDays") VALUES ('Mood', 7);
    INSERT INTO "SurveyEnrolment" ("surveyId", "userId") VALUES (1, 1)`)
  for (const day of ['2026-01-01', '2026-04-01']) {
    await t.setClock(`${day}T12:00:00Z`)
    for (const job of ['billing', 'surveys', 'reminders']) {
      const run = await createRunner(t.context).start(job, { startedBy: 'Test' })
      expect((await run.finished).status).toBe('succeeded')
    }
  }
  expect(await t.rows('SELECT "memberEmail" FROM "Invoice"')).toEqual([{ memberEmail: '' }])
  expect(await t.rows('SELECT key FROM duebook.outbox')).toEqual([])
})
