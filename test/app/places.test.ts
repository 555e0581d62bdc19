import { iso31661, iso31662 } from 'iso-3166'
import { beforeAll, expect, test } from 'vitest'
import { useAdmin, type Client } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { runJob } from './areas.js'

const t = useDatabase({
  setup: `INSERT INTO "User" (username, email, address) VALUES ('ann', 'a@b', 'Typed'), ('bob', 'b@c', NULL)`,
})
const admin = useAdmin(t)
let staff: Client
beforeAll(async () => void (staff = await admin.signIn('editor')))

const load = async () => (await staff.post('Country/actions/loadPlaces')).notice.message
const written = async () => (await staff.show('User', 1)).params.address
const munich = { street: 'Musterweg 1', postalCode: '80331', city: 'München', country: 'DE' }

test('a new country brings its regions, and cannot be added twice', async () => {
  const { params } = await staff.create('Country', { code: 'de', name: 'Deutschland' })
  expect(params).toMatchObject({ code: 'DE', regionCount: 16 })
  for (const [field, values] of [
    ['code', { code: 'De', name: 'Other' }],
    ['code', { code: '1', name: 'Other' }],
    ['name', { code: 'XD', name: 'DEUTSCHLAND' }],
  ] as const) {
    expect((await staff.post('Country/actions/new', values)).record.errors).toHaveProperty(field)
  }
})

test('loading twice at once, and again, duplicates nothing and keeps a changed name', async () => {
  await Promise.all([load(), load()])
  expect(await load()).toBe('Every country and region is already here.')
  const totals = [await staff.list('Country'), await staff.list('Region')]
  expect(totals.map(({ meta }) => meta.total)).toEqual([iso31661.length, iso31662.length])
  expect((await staff.show('Country', 'DE')).title).toBe('Deutschland')
})

test('a region belongs to its country, in the picker and in the database', async () => {
  const values = JSON.stringify({ country: 'AT' })
  const picker = await staff.get('Region/actions/search', { for: 'Address.region', values })
  expect(picker.meta.total).toBe(9)
  const wrong = await staff.post('Address/actions/new', { ...munich, user: 2, region: 'AT-9' })
  expect(wrong.record.errors.region?.message).toBe('This region is not in the chosen country.')
  await staff.create('Address', { ...munich, user: 2, region: 'DE-BY' })
  await expect(t.rows(`UPDATE "Address" SET "countryCode" = 'AT'`)).rejects.toThrow('region_check')
  await expect(t.rows(`UPDATE "Region" SET "countryCode" = 'AT'`)).rejects.toThrow('code_check')
  expect((await staff.post('Country/records/DE/delete')).notice.type).toBe('error')
})

test('the address reaches the invoice, which keeps it', async () => {
  const { id } = await staff.create('Address', { ...munich, user: 1, region: 'DE-BY' })
  await t.rows(`INSERT INTO "Plan" (name, price, currency, interval) VALUES ('P', 5, 'EUR', 'YEAR');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, current_date - 1)`)
  await runJob(admin, 'billing')
  await staff.edit('Country', 'DE', { name: 'Germany' })
  expect(await written()).toBe('Musterweg 1\n80331 München\nBayern\nGermany')
  expect(await t.rows('SELECT "memberAddress" FROM "Invoice"')).toEqual([
    { memberAddress: 'Musterweg 1\n80331 München\nBayern\nDeutschland' },
  ])
  expect((await staff.edit('User', 1, { address: 'X' })).record.errors).toHaveProperty('address')
  await staff.post(`Address/records/${id}/delete`)
  expect(await written()).toBeNull()
  expect((await staff.edit('User', 1, { address: 'X' })).notice.type).toBe('success')
})
