import { expect, onTestFinished, test } from 'vitest'
import { sql } from '../../src/database/sql.js'
import { checkSearch } from '../../src/opening/search-check.js'
import { listRecords, matching } from '../../src/reading/lists/list.js'
import { rowOf } from '../../src/schema/catalog/row.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  setup: `
    INSERT INTO "User" (username, email, "fullName")
    VALUES ('103', 'a@example.org', 'Søren Weiß-Đukić'), ('104', 'b@example.org', 'Ann 100% a_b\\c');
    INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Łódź', 1, 'EUR', 'DAY');
    INSERT INTO "Membership" ("userId", "planId", "startsOn") VALUES (1, 1, '2024-01-01');
    INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net) VALUES (1, '2024-01-01', '2024-01-02', 7)`,
})
const model = (name: string) => t.context.catalog.models.get(name)!
const found = async (name: string, criteria) =>
  (await listRecords(t.context, model(name), { ...criteria, page: 1, perPage: 9 })).records.map(
    ({ id }) => id,
  )

test.each(['User', 'Membership', 'Invoice'])(
  '%s is found without accents and special letters',
  async (name) => {
    for (const q of ['soren weiss dukic', 'SØREN Đukić', 'Đukić'.normalize('NFD')]) {
      expect(await found(name, { q }), q).toEqual(['1'])
    }
  },
)

test('so is a filter’s text, and wildcards stay text', async () => {
  expect(await found('Membership', { filters: { 'plan.name': 'lodz' } })).toEqual(['1'])
  for (const q of ['%', '_', '％', 'b\\c']) expect(await found('User', { q }), q).toEqual(['2'])
})

test.each([
  ['User', 'fullName', 'User_search'],
  ['Invoice', 'number', 'Invoice_search'],
  ['Invoice', 'memberName', 'BilledName_search'],
])('an index serves it for %s.%s', async (name, field, index) => {
  const row = rowOf(model(name))
  const where = matching(t.context, model(name), { filters: { [field]: 'weiss' } })
  const plan = await t.db.transaction(async (tx) => {
    await tx.execute(sql`SET LOCAL enable_seqscan = off`)
    return tx.query(sql`EXPLAIN SELECT FROM ${row.source} WHERE ${where(row)}`)
  })
  expect(JSON.stringify(plan)).toContain(index)
})

test('a table with a plain trigram index keeps using it, until it has the one that is printed', async () => {
  const { catalog } = t.context
  onTestFinished(() => void (model('Plan').heedsAccents = false))
  await t.rows('CREATE INDEX ON "Plan" USING gin (name gin_trgm_ops)')
  catalog.notices = []
  await checkSearch(t.db, catalog)
  expect([await found('Plan', { q: 'lodz' }), await found('Plan', { q: 'łód' })]).toEqual([
    [],
    ['1'],
  ])
  await t.rows(catalog.notices.pop()!.split('run: ')[1]!)
  await checkSearch(t.db, catalog)
  expect(catalog.notices).toEqual([])
})

test('without the extension the start says why, and search works', async () => {
  const role = `plain_${new URL(t.url).pathname.slice(1)}`
  await t.rows(
    `DROP EXTENSION unaccent CASCADE; CREATE ROLE ${role}; GRANT USAGE ON SCHEMA duebook TO ${role}`,
  )
  const client = await t.db.pool.connect()
  await client.query(`SET ROLE ${role}`)
  const send = ({ text, values }) => client.query(text, values)
  const db = {
    execute: async (each) => (await send(each)).rowCount,
    query: async (each) => (await send(each)).rows,
  }
  await checkSearch(db, t.context.catalog).finally(() => client.release(true))
  expect(t.context.catalog.notices).toEqual([
    expect.stringMatching(/unaccent cannot be installed \(permission denied/),
  ])
  expect(await found('User', { q: 'søren' })).toEqual(['1'])
})
