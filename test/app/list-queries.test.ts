import { expect, test } from 'vitest'
import { loadSampleData } from '../../src/app/sample-data.js'
import type { Model } from '../../src/schema/catalog/model.js'
import { useAdmin } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { withQueryCount } from '../support/queries.js'

const t = useDatabase()
const admin = useAdmin(t)

/** Copies the sample rows, once the constraints that forbid copies are out of the way. */
async function multiply({ table, columns, key }: Model, copies: number) {
  const serial = key.find(({ generator }) => generator === 'autoincrement')
  const drops = await t.rows<{ step: string }>(
    `SELECT CASE WHEN c.oid IS NULL THEN format('DROP INDEX %s CASCADE', indexrelid::regclass)
      ELSE format('ALTER TABLE %s DROP CONSTRAINT %I CASCADE', indrelid::regclass, conname) END AS step
    FROM pg_index LEFT JOIN pg_constraint c ON conindid = indexrelid AND contype <> 'f'
    WHERE indrelid = $1::regclass AND (indisunique OR indisexclusion) AND NOT (indisprimary AND $2)`,
    [table.text, serial !== undefined],
  )
  const names = [...columns.values()]
    .filter((column) => column !== serial)
    .map(({ columnName }) => `"${columnName}"`)
  await t.rows(`SET LOCAL session_replication_role = replica; ${drops.map(({ step }) => step).join(';')};
    INSERT INTO ${table.text} (${names}) SELECT ${names} FROM ${table.text}, generate_series(1, ${copies})`)
}

test('every list takes as many queries for 5 rows as for 100', async () => {
  await t.db.transaction((db) => loadSampleData({ ...t.context, db }))
  await t.rows(`UPDATE "User" SET "createdAt" = "createdAt" - interval '2 years' WHERE id = 1`)
  const staff = await admin.signIn()
  const models = [...t.context.catalog.models.values()].filter((model) => !model.declaration.single)
  for (const model of models) {
    const { total } = (await staff.list(model.name, { perPage: 1 })).meta
    expect(total, `The sample data has no ${model.name}`).toBeGreaterThan(0)
    if (total < 100 && !model.isView) await multiply(model, Math.ceil(100 / total))
  }

  const measure = async (name: string, perPage: number) => {
    const { records, queries } = await withQueryCount(() => staff.list(name, { perPage }))
    expect(records, name).toHaveLength(perPage)
    return queries
  }
  for (const { name } of models) {
    const few = await measure(name, 5)
    expect(few, name).toBeGreaterThan(0)
    expect(await measure(name, 100), name).toBe(few)
  }
})
