import { beforeAll, expect, test } from 'vitest'
import { useShapes } from './support.js'

const { t, staff } = useShapes({ settings: { timeZone: 'Pacific/Auckland' } })

beforeAll(async () => {
  await t.rows(`
    INSERT INTO "every thing" ("updatedAt", text, uuid, json, int, "bigInt", mood, moods, "an instant", boolean) VALUES
      (now(), 'Hello 100%', 'aaaaaaaa-0000-4000-8000-000000000000', '{"k": "Needle"}', 5, 9007199254740993, 'so-so', '{HAPPY}', '2026-06-30 12:00Z', true),
      (now(), 'hello 1000', NULL, NULL, 6, 9007199254740992, 'HAPPY', '{}', '2026-06-30 11:59:59.999Z', false),
      (now(), 'a_b', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
    INSERT INTO "other place".topic SELECT 'topic ' || n FROM generate_series(100, 219) n;
    INSERT INTO "Defaults" (id, uuid) SELECT n, gen_random_uuid() FROM generate_series(1, 30) n`)
})

test.each([
  ['filters.text=HELLO', '1,2'],
  ['filters.text=0%25', '1'],
  ['filters.text=_', '3'],
  ['filters.text~~is=a_b', '3'],
  ['filters.uuid=AAAA', '1'],
  ['filters.json=needle', '1'],
  ['filters.bigInt=9007199254740993', '1'],
  ['filters.int~~from=6', '2'],
  ['filters.int~~to=99999999999', '1,2'],
  ['filters.int~~empty=true', '3'],
  ['filters.int~~not=5', '2,3'],
  ['filters.boolean=false', '2'],
  ['filters.mood=SO_SO&filters.mood=HAPPY', '1,2'],
  ['filters.moods=HAPPY', '1'],
  ['filters.moods~~empty=true', '2,3'],
  ['filters.instant=2026-07-01', '1'],
  ['filters.instant~~to=2026-06-30', '2'],
  ['filters.1|int=5&filters.1|text=a_b', '1,3'],
  ['filters.text=', '1,2,3'],
  ['q=100%25+HEL', '1'],
  ['q="hello+1000"', '2'],
])('%s finds %s', async (query, ids) => {
  const { records } = await staff.get(`Everything/actions/list?sortBy=id&${query}`)
  expect(records.map(({ id }) => id).join()).toBe(ids)
})

test.each([
  ['filters.nothing=1', 'no field named "nothing"'],
  ['filters.int={"gt":5}', 'The filter on “Int” is not valid'],
  ['filters.int~~gt=5', 'not in "~~gt"'],
  ['filters.__proto__=1', 'no field named'],
  ['filters.text=%00', 'cannot be stored'],
  ['sortBy=json', 'cannot be sorted'],
  ['direction=up', 'asc or desc'],
  ['page=-1', '"page" must be'],
  ['asOf=soon', '"asOf" is not valid'],
])('%s is refused with its cause', async (query, message) => {
  const { status, notice } = await staff.get(`Everything/actions/list?${query}`)
  expect([status, notice.message]).toEqual([400, expect.stringContaining(message)])
})

test('pages of equal values neither repeat nor skip a row', async () => {
  const pages = await Promise.all(
    [1, 2, 3, 4, 5].map((page) => staff.list('Defaults', { sortBy: 'word', perPage: 7, page })),
  )
  expect(new Set(pages.flatMap(({ records }) => records.map(({ id }) => id))).size).toBe(30)
})

test('a picker pages past fifty rows', async () => {
  const { records, meta } = await staff.get('topic/actions/search/TOPIC', { page: 3 })
  expect([meta.total, records[0]?.title]).toEqual([120, 'topic 200'])
})

test('a bulk delete is all or nothing', async () => {
  const [free, used] = [
    await staff.create('Tenant', { code: 'free', serial: 1 }),
    await staff.create('Tenant', { code: 'used', serial: 2 }),
  ]
  await staff.create('Seat', { tenant: used.id })
  expect(
    (await staff.post(`Tenant/bulk/bulkDelete?recordIds=${free.id},${used.id}`)).notice.type,
  ).toBe('error')
  expect((await staff.list('Tenant')).meta.total).toBe(2)
})
