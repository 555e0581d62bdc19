import { beforeEach, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { untilSomeoneWaits } from '../support/waiting.js'

const t = useDatabase({
  emptyBeforeEach: true,
  settings: { timeZone: 'Europe/Berlin' },
  setup: `
    INSERT INTO "Asset" (name) VALUES ('Hall'), ('Van');
    INSERT INTO "Booking" ("assetId", "startsAt", "endsAt") VALUES (1, '2026-06-01 10:00+02', '2026-06-01 12:00+02')`,
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn('editor')))

async function faultOf(model: string, values: object) {
  const { record, notice } = await staff.post(`${model}/actions/new`, { asset: 1, ...values })
  return notice.type === 'success'
    ? undefined
    : (Object.values(record.errors)[0]?.message ?? notice.message)
}
const book = (from: string, to: string, more = {}) =>
  faultOf('Booking', { startsAt: `2026-06-01 ${from}`, endsAt: `2026-06-01 ${to}`, ...more })
const slot = (weekday: string, from: string, to: string, name?: string) =>
  faultOf('WeeklySlot', { weekday, from, to, name })
const free = (from: string, to: string) =>
  staff.list('Asset', { 'filters.freeBetween~~from': from, 'filters.freeBetween~~to': to })
const freeNames = async (from: string, to: string) =>
  (await free(from, to)).records.map(({ title }) => title)

test('ends may touch, and any other overlap names the booking in the way', async () => {
  const clash =
    'This overlaps “Hall · 2026-06-01 10:00”, from 2026-06-01 10:00 to 2026-06-01 12:00.'
  expect([
    await book('09:00', '13:00'),
    await book('10:30', '11:00'),
    await book('11:59:59.999', '13:00'),
  ]).toEqual([clash, clash, clash])
  expect([
    await book('09:00', '10:00'),
    await book('12:00', '13:00'),
    await book('10:00', '12:00', { asset: 2 }),
  ]).toEqual([undefined, undefined, undefined])
  expect((await staff.edit('Booking', 1, { endsAt: '2026-06-01 11:00' })).notice.type).toBe(
    'success',
  )
  expect((await staff.edit('Booking', 1, { asset: 2 })).record.errors.startsAt?.message).toContain(
    '“Van · 2026-06-01 10:00”',
  )
})

test('the end follows the start, whoever writes it', async () => {
  expect([await book('15:00', '15:00'), await book('15:00', '14:00')]).toEqual(
    Array(2).fill('The end must come after the start.'),
  )
  await expect(t.rows('UPDATE "Booking" SET "endsAt" = "startsAt"')).rejects.toThrow('span_check')
})

test('of bookings submitted at once one wins, and the others are told which', async () => {
  const faults = await Promise.all(
    [1, 2, 3, 4, 5, 6].map((n) => book(`14:0${n}`, '16:00', { purpose: `Try ${n}` })),
  )
  const winner = `“Try ${faults.indexOf(undefined) + 1} · Hall`
  expect(faults.filter((fault) => fault?.includes(winner))).toHaveLength(5)
})

test('a booking that another program commits meanwhile is named too', async () => {
  let fault: Promise<unknown> | undefined
  await t.db.transaction(async ({ client }) => {
    await client.query(`INSERT INTO "Booking" ("assetId", "startsAt", "endsAt", purpose)
      VALUES (1, '2026-06-01 14:00+02', '2026-06-01 15:00+02', 'Choir')`)
    fault = book('14:30', '16:00')
    await untilSomeoneWaits(t)
  })
  expect(await fault).toContain('“Choir · Hall · 2026-06-01 14:00”')
})

test('the hour that occurs twice is two hours', async () => {
  const at = (from: string, to: string) =>
    faultOf('Booking', { startsAt: `2026-10-25T${from}`, endsAt: `2026-10-25T${to}` })
  expect([await at('02:00+02', '02:45+02'), await at('02:15+01', '03:00+01')]).toEqual([
    undefined,
    undefined,
  ])
  expect(await freeNames('2026-10-25T02:45', '2026-10-25T02:15+01')).toEqual(['Hall', 'Van'])
  expect(await freeNames('2026-10-25T02:45', '2026-10-25T03:00')).toEqual(['Van'])
})

test('“Free between two times” filters assets, and refuses what makes no sense', async () => {
  expect(await freeNames('2026-06-01T12:00', '2026-06-01T13:00')).toEqual(['Hall', 'Van'])
  expect(await freeNames('2026-06-01T09:00', '2026-06-01T10:00:01')).toEqual(['Van'])
  const reasons = [
    await free('2026-06-02', '2026-06-01'),
    await free('2026-06-02', ''),
    await free('soon', '2026-06-01'),
  ]
  expect(
    reasons.map(({ status, notice }) => [status, notice.message.replace(/.* is not valid\. /, '')]),
  ).toEqual([
    [400, 'The end must come after the start.'],
    [400, 'To: This field is required.'],
    [400, expect.stringContaining('From: Enter a date')],
  ])
})

test('weekly slots do not overlap across midnight, or from Sunday into Monday', async () => {
  expect([
    await slot('SUNDAY', '22:00', '02:00', 'Night'),
    await slot('FRIDAY', '23:00', '01:00', 'Disco'),
  ]).toEqual([undefined, undefined])
  expect(await slot('MONDAY', '01:59', '03:00')).toBe(
    'This overlaps “Night · Hall · Sunday”, on Sunday from 22:00 to 02:00.',
  )
  expect(await slot('SATURDAY', '00:00', '00:30')).toContain('“Disco · Hall · Friday”')
  expect([
    await slot('MONDAY', '02:00', '03:00'),
    await slot('THURSDAY', '23:00', '00:00'),
  ]).toEqual([undefined, undefined])
  expect(await slot('TUESDAY', '09:00', '09:00')).toBe('The end must differ from the start.')
  await expect(
    t.rows(
      `INSERT INTO "WeeklySlot" ("assetId", weekday, "from", "to") VALUES (1, 'MONDAY', '00:00', '00:01')`,
    ),
  ).rejects.toThrow('no_overlap')
})
