import { beforeEach, expect, test } from 'vitest'
import { engineJobs } from '../../jobs/scheduler/engine-jobs.js'
import { idOfKey } from '../../src/values/ids.js'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import config from './fixture/config.js'
import { schemaPath, tables } from './fixture/tables.js'

const t = useDatabase({
  schemaPath,
  config,
  setup: tables,
  emptyBeforeEach: true,
  settings: { timeZone: 'Pacific/Auckland' },
})
const admin = useAdmin(t)
let staff: Client
beforeEach(async () => void (staff = await admin.signIn()))

const room = (number: number) => idOfKey(['SEA', number])
const stay = (name: string, arrivesOn: string, leavesOn: string | null, more = {}) =>
  staff.post('Stay/actions/new', { name, room: room(1), arrivesOn, leavesOn, ...more })
const values = async (model: string, field: string, query = {}) =>
  (await staff.list(model, query)).records.map(({ params }) => params[field])

test('the rules bring their jobs', () => {
  expect(engineJobs(t.context.catalog).map(({ name }) => name)).toEqual([
    'rollup',
    'purge',
    'assignments',
    'mail',
  ])
})

test('a date expires at the organisation’s midnight, and leaves counts and related lists', async () => {
  await t.rows(
    `INSERT INTO "Hotel Data".coupons VALUES ('SEA', 'SUMMER', '2026-03-01'), ('SEA', 'EVER', NULL)`,
  )
  await t.setClock('2026-02-28T10:59:59.999Z')
  expect(await values('Hotel', 'couponCount')).toEqual([2])
  await t.setClock('2026-02-28T11:00:00Z')
  expect(await values('Hotel', 'couponCount')).toEqual([1])
  expect(await values('Coupon', 'code', { 'filters.hotel': 'SEA' })).toEqual(['EVER'])
  expect(await values('Coupon', 'code', { 'filters.isExpired': false })).toEqual(['EVER'])
  expect(await values('Hotel', 'code', { 'filters.coupons.code': 'SUMMER' })).toEqual([])
  expect(await values('Hotel', 'code', { 'filters.coupons.isExpired': true })).toEqual(['SEA'])
})

test('a purge keeps what others need, and a refused row holds up no other', async () => {
  await t.rows(`
    INSERT INTO "Hotel Data".coupons SELECT 'SEA', n, '2026-03-01' FROM generate_series(1, 2100) n;
    INSERT INTO "Hotel Data".uses (hotel_code, code) VALUES ('SEA', '1');
    INSERT INTO "Hotel Data".stays (name, hotel_code, "room no", arrives, removed_at)
      VALUES ('Old', 'SEA', 1, '2026-01-01', '2026-01-30 11:00'), ('Recent', 'SEA', 1, '2026-01-01', '2026-01-30 11:00:01');
    CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF OLD.code = '7' THEN RAISE 'It is under audit.'; END IF; RETURN NULL; END $$;
    CREATE TRIGGER keep BEFORE DELETE ON "Hotel Data".coupons FOR EACH ROW
      WHEN (OLD.code IN ('7', '8')) EXECUTE FUNCTION keep()`)
  await t.setClock('2026-03-01T11:00:00Z')
  const kept = 'Other records still depend on 1 expired coupon, which must stay.'
  expect((await staff.get('Coupon/actions/purgeNow')).preview).toEqual({
    summary: '2,099 expired coupons would be deleted for good.',
    warnings: [kept],
    counts: { purged: 2099 },
  })
  const run = await (await admin.runner.start('purge', { startedBy: 'Test' })).finished
  expect(run.errors).toEqual([
    { message: '7: It is under audit.', link: { model: 'Coupon', id: idOfKey(['SEA', '7']) } },
  ])
  expect(run.counts).toEqual({ purged: 2098 })
  expect(await values('Coupon', 'code', { 'filters.isExpired': true })).toEqual(['1', '7', '8'])
  expect(await values('Stay', 'name', { 'filters.isDeleted': true })).toEqual(['Recent'])
})

test('the newest child’s mapped enum shows, filters and sorts under Prisma’s names', async () => {
  await t.rows(`INSERT INTO "Hotel Data".checks (hotel_code, "room no", condition, made_at) VALUES
    ('SEA', 1, 'c', '2026-01-02'), ('SEA', 1, 'd', '2026-01-02'), ('SEA', 1, 'c', '2026-01-01'), ('SEA', 2, 'c', '2026-01-01')`)
  expect(await values('Room', 'condition', { sortBy: 'condition' })).toEqual([
    'CLEAN',
    'DIRTY',
    null,
  ])
  expect(await values('Room', 'number', { 'filters.condition': 'DIRTY' })).toEqual([1])
})

test('stays do not overlap even before the constraint exists, unless one is cancelled', async () => {
  await stay('Long let', '2026-05-10', null)
  expect((await stay('Before', '2026-05-01', '2026-05-10')).notice.type).toBe('success')
  expect((await stay('Later', '2030-01-01', '2030-01-02')).record.errors).toEqual({
    arrivesOn: { message: 'This overlaps “Long let”, from 2026-05-10 with no end.' },
  })
  const { record } = await stay('Off', '2026-05-02', '2026-05-03', { isCancelled: true })
  const revived = await staff.edit('Stay', record.id, { isCancelled: false })
  expect(revived.record.errors.arrivesOn?.message).toContain('“Before”')
  expect((await stay('Next door', '2026-05-02', '2026-05-03', { room: room(2) })).notice.type).toBe(
    'success',
  )
})

test('a deleted stay frees its room and leaves the totals, and cannot come back over another', async () => {
  await stay('First', '2026-05-01', '2026-05-04', { nights: 3 })
  await staff.post('Stay/records/1/delete')
  expect(await values('Hotel', 'nights')).toEqual([0])
  await stay('Second', '2026-05-03', '2026-05-05', { nights: 2 })
  expect((await staff.post('Stay/records/1/restore')).notice.message).toBe(
    '“First” cannot come back, so nothing was restored. This overlaps “Second”, from 2026-05-03 to 2026-05-05.',
  )
  await staff.post('Stay/records/2/delete')
  await staff.post('Stay/records/1/restore')
  expect(await values('Hotel', 'nights')).toEqual([3])
})

test('a stamp reaches both parents of a moved row and goes upwards, also after a cascade', async () => {
  const stamps = () => values('Room', 'changedAt')
  await stay('Visit', '2026-05-01', '2026-05-04', { guest: 'Ann' })
  await t.setClock('2026-04-01T00:00Z')
  await staff.edit('Stay', 1, { room: room(2) })
  expect(await stamps()).toEqual(['2026-04-01T00:00:00.000Z', '2026-04-01T00:00:00.000Z', null])
  expect(await values('Hotel', 'changedAt')).toEqual(['2026-04-01T00:00:00.000Z'])
  await t.setClock('2026-04-02T00:00Z')
  await staff.post('Guest/records/Ann/delete')
  expect(await stamps()).toEqual(['2026-04-01T00:00:00.000Z', '2026-04-02T00:00:00.000Z', null])
  expect(await values('Hotel', 'nights')).toEqual([0])
})

test('an alert goes only to the declared role', async () => {
  await (await admin.signIn('editor')).create('Coupon', { hotel: 'SEA', code: 'NEW' })
  expect(await t.rows('SELECT recipient, kind FROM duebook.outbox')).toEqual([
    { recipient: staff.email, kind: 'alert:Coupon' },
  ])
})
