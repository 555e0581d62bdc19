import { expect, onTestFinished, test } from 'vitest'
import { schemaDiff } from '../../scripts/prisma-cli.js'
import { shippedSchemaPath } from '../../src/paths.js'
import { createDatabase } from '../support/create-database.js'

test('the migrations make what prisma/schema describes', async () => {
  const { url, drop } = await createDatabase()
  onTestFinished(drop)
  expect(await schemaDiff(url, shippedSchemaPath)).toBe('')
})

test('a difference comes out as the SQL that mends it', async () => {
  const { db, url, drop } = await createDatabase()
  onTestFinished(drop)
  await db.pool.query('ALTER TABLE "Book" ADD COLUMN "stray" text')
  expect(await schemaDiff(url, shippedSchemaPath)).toContain('DROP COLUMN "stray"')
})
