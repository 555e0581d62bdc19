import { expect, test } from 'vitest'
import { useDatabase } from '../support/database.js'

const t = useDatabase({
  migrations: 'duebook',
  config: {},
  emptyBeforeEach: true,
  setup: `CREATE TABLE moments (id serial, at timestamptz PRIMARY KEY);
    INSERT INTO moments (at) VALUES ('2000-01-01Z')`,
})

test('a test can hold the clock still', async () => {
  await t.setClock('2024-02-29T23:30:00Z')
  expect(await t.rows('SELECT duebook.now()')).toEqual([{ now: new Date('2024-02-29T23:30:00Z') }])
})

test('the clock is the start of the transaction', async () => {
  expect(await t.rows('SELECT duebook.now() = now() AS same')).toEqual([{ same: true }])
})

test('a comparison with the clock is inlined and uses an index', async () => {
  const plan = await t.rows(`SET LOCAL enable_seqscan = off;
    EXPLAIN SELECT * FROM moments WHERE at > duebook.now()`)
  expect(JSON.stringify(plan)).toContain('Index Cond: (at > now())')
})
