import { beforeEach, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  emptyBeforeEach: true,
  settings: { timeZone: 'America/Los_Angeles' },
  setup: `
    INSERT INTO "User" (username, email) SELECT 'user' || n, 'a@b' FROM generate_series(1, 4) n;
    INSERT INTO "Event" (name, "heldOn") VALUES ('Race', '2026-03-09')`,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => {
  staff = await admin.signIn('editor')
  await t.setClock('2026-03-01T00:00Z')
})

const event = async () => (await staff.show('Event', 1)).params
const book = async (user: number) =>
  (await staff.post('Event/records/1/bookMember', { user })).notice.message
const values = async (model: string, field: string, query = {}) =>
  (await staff.list(model, query)).records.map(({ params }) => params[field])

test('booking ends at the organisation’s midnight, here after a day of 23 hours', async () => {
  await t.setClock('2026-03-09T06:59:59.999Z')
  expect([(await event()).isBookable, await book(1)]).toEqual([true, 'The member is booked.'])
  await t.setClock('2026-03-09T07:00:00Z')
  expect([(await event()).isBookable, await book(2)]).toEqual([
    false,
    expect.stringContaining('Booking ended'),
  ])
  expect(
    await values('Event', 'name', { 'filters.isBookable': true, asOf: '2026-03-08T23:59:59' }),
  ).toEqual(['Race'])
  await staff.create('Participant', { event: 1, user: 2, place: 1 })
})

test('staff can close a future event', async () => {
  await staff.edit('Event', 1, { isOpen: false })
  expect([(await event()).isBookable, await book(1)]).toEqual([
    false,
    'This event is closed for booking.',
  ])
})

test('any change to its participants stamps the event, and nothing else does', async () => {
  const steps: [() => Promise<unknown>, boolean][] = [
    [() => Promise.all([book(1), book(2), book(3)]), true],
    [() => staff.edit('Event', 1, { name: 'Derby', participants: [{ _id: 1, place: 0 }] }), false],
    [() => staff.edit('Event', 1, { participants: [{ _id: 1, place: 2 }] }), true],
    [() => staff.edit('Participant', 2, { place: 1 }), true],
    [() => staff.post('Participant/bulk/bulkDelete?recordIds=1'), true],
    [() => staff.post('User/bulk/bulkDelete?recordIds=1,2,3'), true],
  ]
  for (const [index, [step, stamps]] of steps.entries()) {
    const now = `2026-03-02T00:00:0${index}.000Z`
    await t.setClock(now)
    await step()
    expect((await event()).participantsChangedAt === now, `step ${index}`).toBe(stamps)
  }
})

test('participants sort by place, with the unplaced last', async () => {
  await t.rows(
    'INSERT INTO "Participant" ("eventId", "userId", place) VALUES (1, 1, 0), (1, 2, 10), (1, 3, 2), (1, 4, 0)',
  )
  expect(await values('Participant', 'place', { 'filters.event': 1 })).toEqual([2, 10, 0, 0])
  expect(await values('Participant', 'place', { sortBy: 'place' })).toEqual([2, 10, 0, 0])
})

test('an override hides the ordinary entry of its date only, until it is deleted', async () => {
  await t.rows(`INSERT INTO "OpeningHours" ("openOn", "isOverride")
    VALUES ('2026-03-07', false), ('2026-03-08', false), ('2026-03-08', true), ('2026-03-09', false)`)
  expect(await values('OpeningHours', 'id')).toEqual([1, 3, 4])
  expect(await values('OpeningHours', 'id', { 'filters.isOverridden': true })).toEqual([2])
  await staff.post('OpeningHours/records/3/delete')
  expect(await values('OpeningHours', 'id')).toEqual([1, 2, 4])
})
