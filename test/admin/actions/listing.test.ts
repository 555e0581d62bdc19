import { beforeEach, describe, expect, test } from 'vitest'
import { defineModel, sql } from '../../../src/index.js'
import { loadCatalog } from '../../../src/opening/load-catalog.js'
import { load } from '../../import/support.js'
import { useAdmin, type Client } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'

const schemaPath = `${import.meta.dirname}/listing.prisma`
const setup = `
  CREATE TYPE "Way" AS ENUM ('BANK_TRANSFER', 'CASH');
  CREATE TABLE "Guest" (id serial PRIMARY KEY, name text NOT NULL);
  CREATE TABLE "Stay" (id serial PRIMARY KEY, "guestId" int REFERENCES "Guest", way "Way" NOT NULL DEFAULT 'CASH',
    "isPaid" boolean NOT NULL DEFAULT false, price numeric(30, 2), deposit numeric(30, 2), currency text,
    "startsAt" timestamptz(3), "endsAt" timestamptz(3), "leavesOn" date, desk text);
  INSERT INTO "Guest" (name) VALUES ('Ann'), ('Ann'), ('Bo, Jr.'), ('1'), ('Cy (ID 3)');
  INSERT INTO "Stay" ("guestId", way, price, currency, "startsAt", "endsAt", "leavesOn", desk) VALUES
    (1, 'BANK_TRANSFER', 9007199254740993.01, 'EUR', '2026-02-20 10:00Z', '2026-03-03 00:00Z', '2026-03-04', 'north'),
    (2, 'CASH', 0.02, 'EUR', '2026-03-02 23:59Z', NULL, NULL, 'north'),
    (3, 'CASH', 5, 'USD', '2026-04-11 08:00Z', '2027-01-01 00:00Z', NULL, 'south'),
    (4, 'CASH', 7, NULL, NULL, NULL, NULL, 'south'), (5, 'CASH', NULL, 'CHF', NULL, NULL, NULL, 'south')`
const stay = defineModel('Stay', {
  fields: {
    price: { currency: 'currency' },
    deposit: { currency: 'currency' },
    leavesOn: { label: 'Last night', widget: 'lastDay' },
  },
  computed: {
    twice: {
      type: 'decimal',
      label: 'Price',
      currency: 'currency',
      sql: ({ row }) => sql`2 * ${row.price}`,
    },
  },
  editInList: ['price', 'desk'],
  calendar: { from: 'startsAt', to: 'endsAt' },
  board: { by: 'way' },
})

function useStays(options?: object) {
  const adminjs = options && { resources: [{ resource: 'Stay', options }] }
  const t = useDatabase({
    schemaPath,
    setup,
    config: { models: [stay], adminjs },
    emptyBeforeEach: true,
  })
  const admin = useAdmin(t)
  const fetched = (path: string) =>
    fetch(admin.url + path, { headers: { cookie: site.viewer.cookie } })
  const site = {
    t,
    admin,
    viewer: undefined as unknown as Client,
    fetched,
    download: (query: string) => fetched(`/api/resources/Stay/actions/export?${query}`),
  }
  beforeEach(async () => void (site.viewer = await admin.signIn('viewer')))
  return site
}

describe('a list', () => {
  const site = useStays()

  test('adds up its money exactly, by currency', async () => {
    const sums = (query) => site.viewer.get('Stay/actions/listSums', query)
    expect((await sums({ fields: 'price' })).sums).toEqual({
      price: [
        { currency: 'EUR', amount: '9007199254740993.03' },
        { currency: 'USD', amount: '5.00' },
        { currency: null, amount: '7.00' },
      ],
    })
    expect((await sums({ 'filters.guest': 3, page: 9 })).sums).toMatchObject({
      deposit: [],
      twice: [{ currency: 'USD', amount: '10.00' }],
    })
    expect((await sums({ fields: 'desk' })).notice.message).toBe(
      '"desk" is not an amount of money.',
    )
  })

  test('counts a range on each of its days, and not on the one that begins as it ends', async () => {
    const days = (first) => site.viewer.get('Stay/actions/listDays', { first })
    expect((await days('2026-03-01')).counts).toEqual({
      '2026-03-01': 1,
      '2026-03-02': 2,
      '2026-04-11': 1,
    })
    for (const first of ['', '2026-02-30', 'infinity']) expect((await days(first)).status).toBe(400)
  })

  test('remembers each person’s columns', async () => {
    const choose = (chosen) => site.viewer.post('Stay/actions/listColumns', { chosen })
    const chosenBy = async (who) => (await who.get('Stay/actions/listColumns')).chosen
    await choose('way,guest,way')
    for (const bad of ['nothing', ',', 7, undefined])
      expect((await choose(bad)).notice.type).toBe('error')
    expect(await chosenBy(site.viewer)).toBe('way,guest')
    expect(await chosenBy(await site.admin.signIn('admin'))).toBeNull()
    await choose(null)
    expect(await chosenBy(site.viewer)).toBeNull()
  })

  test('downloads as it is shown', async () => {
    const answer = await site.download('labelled=guest,way,isPaid,twice,leavesOn&sortBy=id')
    expect((await answer.text()).split('\n')).toEqual([
      'Guest,Way,Is paid,twice,Last night,Currency,ID',
      'Ann (ID 1),Bank transfer,No,18014398509481986.02,2026-03-03,EUR,1',
      'Ann (ID 2),Cash,No,0.04,,EUR,2',
      '"Bo, Jr.",Cash,No,10,,USD,3',
      '1 (ID 4),Cash,No,14,,,4',
      'Cy (ID 3) (ID 5),Cash,No,,,CHF,5',
      '',
    ])
  })

  test.each(['csv', 'xlsx'])('imports such a %s again', async (format) => {
    const rows = () => site.t.rows('SELECT s::text FROM "Stay" s ORDER BY id')
    const before = await rows()
    const answer = await site.download(
      `format=${format}&labelled=guest,way,isPaid,twice,price,startsAt,leavesOn`,
    )
    const file = Buffer.from(await answer.arrayBuffer())
    await site.t.rows(
      `UPDATE "Stay" SET "guestId" = NULL, way = 'CASH', "isPaid" = true, price = 0, "leavesOn" = NULL`,
    )
    expect(await load(site.t.context, 'Stay', file)).toMatchObject({ rejected: 0 })
    expect(await rows()).toEqual(before)
  })
})

describe('AdminJS’s options', () => {
  const site = useStays({
    properties: { deposit: { isVisible: { show: true, edit: true } }, desk: { isDisabled: true } },
    actions: {
      list: {
        isAccessible: ({ currentAdmin }) => currentAdmin.role !== 'editor',
        before: (request) => ({ ...request, query: { ...request.query, 'filters.desk': 'south' } }),
      },
    },
  })

  test('narrow the sums and the days, and close them with the list', async () => {
    expect((await site.viewer.get('Stay/actions/listSums')).sums.price).toHaveLength(2)
    expect((await site.viewer.get('Stay/actions/listDays?first=2026-03-01')).counts).toEqual({
      '2026-04-11': 1,
    })
    const editor = await site.admin.signIn('editor')
    for (const action of ['listSums', 'listDays?first=2026-03-01', 'listColumns'])
      expect((await editor.get(`Stay/actions/${action}`)).status).toBe(403)
  })

  test('keep a field out of the columns, and a disabled one from being edited', async () => {
    const refusals = await Promise.all([
      site.viewer.get('Stay/actions/listSums?fields=deposit'),
      site.viewer.get('Stay/actions/export?labelled=deposit'),
      site.viewer.post('Stay/actions/listColumns', { chosen: 'deposit' }),
    ])
    for (const { notice } of refusals)
      expect(notice.message).toBe('"deposit" is not a column of this list.')
    expect(await (await site.fetched('/')).text()).toContain(
      '"unlisted":["deposit"],"summed":["price","twice"],"editInList":["price"]',
    )
  })
})

test.each([
  [{ calendar: { from: 'desk' } }, '"calendar.from" of Stay needs a date or an instant'],
  [{ board: { by: 'price' } }, 'needs a field with choices'],
  [{ board: { by: 'way', moves: { CASH: 'pay' } } }, 'no record action named "pay"'],
  [{ editInList: ['id'] }, 'a field that staff can edit'],
])('the start refuses %j', async (options, message) => {
  await expect(loadCatalog(schemaPath, { models: [defineModel('Stay', options)] })).rejects.toThrow(
    message,
  )
})
