import { beforeEach, describe, expect, test } from 'vitest'
import type { Client } from '../support/admin.js'
import { clubOn } from './billing/club.js'
import { useSite } from './member-site/site.js'

const { t, admin, signedIn, visitor } = useSite()
const club = clubOn(t)
let staff: Client

const pay = (userId: unknown, amount: number, more = {}) =>
  club.insert('Payment', { userId, amount, currency: 'EUR', paidOn: '2024-04-02', ...more })

beforeEach(async () => {
  await t.setClock('2024-04-11T12:00:00Z')
  staff = await admin.signIn()
})

describe('merging', () => {
  const books = () =>
    t.rows(`SELECT (SELECT json_agg(m) FROM "BooksByMonth" m) AS months,
      (SELECT json_agg(to_jsonb(i) - 'userId' - 'balance' ORDER BY id) FROM "Invoice" i) AS invoices,
      (SELECT json_agg(to_jsonb(p) - 'userId' ORDER BY id) FROM "Payment" p) AS payments`)

  test('memberships, invoices and balances move, and the totals stay', async () => {
    const kept = await club.member({ fullName: 'Ann Lee', email: null })
    const gone = await club.member({ fullName: 'Anne Lee', address: '1 High Street' })
    const planId = await club.plan()
    await club.join({ userId: kept, planId, startsOn: '2024-03-01' })
    await club.join({ userId: gone, planId, startsOn: '2024-04-01' })
    await club.bill('2024-04-01')
    await pay(gone, 70, { invoiceId: 3 })
    await pay(gone, 5, { reversedOn: '2024-04-03' })
    await pay(gone, 9, { currency: 'USD' })
    const before = await books()
    const path = `User/records/${gone}/merge`
    expect((await staff.get(path, { into: kept })).preview?.warnings).toEqual([
      'Full name “Anne Lee” is not kept.',
      expect.stringContaining('billed twice'),
      'Together they owe €20.00.',
      expect.stringMatching(/credit of .*9\.00/),
    ])
    expect(await club.column('SELECT count(*)::int FROM "User"')).toEqual([2])
    expect((await staff.post(path, { into: kept })).notice.type).toBe('success')
    expect(await books()).toEqual(before)
    expect(await club.faults()).toEqual([])
    expect(await club.column('SELECT balance::int FROM "Invoice" ORDER BY id')).toEqual([0, 20, 0])
    expect(await t.rows('SELECT id::text, "fullName", email, address FROM "User"')).toEqual([
      {
        id: kept,
        fullName: 'Ann Lee',
        email: expect.stringContaining('@'),
        address: '1 High Street',
      },
    ])
    expect(await club.column('SELECT "userId"::text FROM "Membership"')).toEqual([kept, kept])
    expect(JSON.stringify(await staff.get(`User/records/${kept}/history`))).toContain('Merge')
  })

  test('what each may have once is merged in turn, also in a table that was added', async () => {
    const [kept, gone] = [await club.member(), await club.member()]
    await t.rows(`
      CREATE TABLE lockers (holder int REFERENCES "User"); INSERT INTO lockers VALUES (2);
      UPDATE "Profile" SET bio = 'Private', "showBio" = false WHERE "userId" = 2;
      INSERT INTO "Project" ("profileId", name) VALUES (1, 'Roof'), (2, 'Roof'), (2, 'Boat');
      INSERT INTO "Task" ("projectId", name) VALUES (1, 'a'), (2, 'b'), (3, 'c');
      INSERT INTO "Book" (title, pages) VALUES ('Knots', 100);
      INSERT INTO "ReadingStats" ("userId") VALUES (1), (2);
      INSERT INTO "BookRead" ("statsId", "bookId", "pagesRead") VALUES (1, 1, 10), (2, 1, 20);
      INSERT INTO "Survey" (name, "intervalDays") VALUES ('Mood', 7);
      INSERT INTO "SurveyRun" ("surveyId", "userId", "submittedAt") VALUES (1, 1, NULL), (1, 2, NULL), (1, 2, now())`)
    const { notice } = await staff.post(`User/records/${gone}/merge`, { into: kept })
    const holders = await club.column('SELECT holder FROM lockers')
    await t.rows('DROP TABLE lockers')
    expect([notice.type, holders]).toEqual(['success', [1]])
    expect(await t.rows('SELECT bio, "showBio" FROM "Profile"')).toEqual([
      { bio: 'Private', showBio: false },
    ])
    expect(await club.column('SELECT "projectId" FROM "Task" ORDER BY id')).toEqual([1, 1, 3])
    expect(await club.column('SELECT "totalPagesRead" FROM "ReadingStats"')).toEqual([30])
    expect(await club.column('SELECT id FROM "SurveyRun" ORDER BY id')).toEqual([1, 3])
  })

  test('a member who had registered signs in as the one who stays', async () => {
    const kept = await club.member({ username: 'imported' })
    const member = await signedIn('registered')
    await staff.post('User/records/2/merge', { into: kept })
    expect(await member.isSignedIn()).toBe(false)
    expect((await visitor().signIn('imported')).to).toBe('/account')
  })

  test('a payer’s family moves, and neither a ring nor a chain comes of it', async () => {
    for (const payerId of [null, 1, 1, null, 4]) await club.member({ payerId })
    const payers = () => club.column('SELECT "payerId" FROM "User" ORDER BY id')
    const refused = await staff.post('User/records/1/merge', { into: 5 })
    expect(refused.record.errors.into?.message).toContain('pays for others')
    await staff.post('User/records/1/merge', { into: 2 })
    expect(await payers()).toEqual([null, 2, null, 4])
    await staff.post('User/records/2/merge', { into: 4 })
    expect(await payers()).toEqual([4, null, 4])
  })

  test('it takes an admin, and another member who exists', async () => {
    await Promise.all([club.member(), club.member()])
    for (const into of [1, 99, 'x', null]) {
      const answer = await staff.post('User/records/1/merge', { into })
      expect(answer.record.errors, String(into)).toHaveProperty('into')
    }
    const editor = await admin.signIn('editor')
    expect((await editor.post('User/records/1/merge', { into: 2 })).status).toBe(403)
  })

  test('the books open for nothing but a merge’s change of member', async () => {
    await club.join({ startsOn: '2024-04-01' })
    await club.bill('2024-04-01')
    await pay(1, 30)
    await club.member()
    const merging = `SET LOCAL duebook.merging = on;`
    for (const statement of [
      'UPDATE "Invoice" SET "userId" = 2',
      'UPDATE "Payment" SET "userId" = 2',
      `${merging} UPDATE "Invoice" SET "userId" = 2, "memberName" = 'x'`,
      `${merging} UPDATE "Payment" SET amount = 1`,
      `${merging} DELETE FROM "Payment"`,
      `${merging} UPDATE "MemberBalance" SET amount = 1`,
    ]) {
      await expect(t.rows(statement), statement).rejects.toThrow(/cannot be/)
    }
  })

  test('namesakes are proposed, and a family is not', async () => {
    const family = { email: 'lee@example.org' }
    for (const fullName of ['Zoé Lee', 'Tom Lee', 'Tom Leigh'])
      await club.member({ fullName, ...family })
    for (const fullName of ['LEE, Zoe', 'Jo Ray', 'Jo Ray']) await club.member({ fullName })
    await t.rows(
      `UPDATE "Profile" SET "birthDate" = date '1970-01-01' + "userId" WHERE "userId" > 4`,
    )
    const { preview } = await staff.get('User/actions/reviewDuplicates')
    expect(preview?.table?.rows).toMatchObject([
      ['The same name', { link: { id: '4' } }, { link: { id: '1' } }],
      ['The same first name and email', { link: { id: '3' } }, { link: { id: '2' } }],
    ])
  })
})
