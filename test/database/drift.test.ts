import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { schemaDiff } from '../../scripts/prisma-cli.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'

const t = useDatabase({ migrations: 'none' })
const copy = useFolder()

test('the migrations make what prisma/schema describes', async () => {
  expect(await schemaDiff(t.url, shippedSchemaPath)).toBe('')
})

test('a new model comes out as its table, and the database is not touched', async () => {
  cpSync(shippedSchemaPath, copy, { recursive: true })
  writeFileSync(join(copy, 'added.prisma'), 'model Added {\n id Int @id\n}\n')
  expect(await schemaDiff(t.url, copy)).toContain('CREATE TABLE "Added"')
  expect(await t.rows('SELECT relname FROM pg_stat_user_tables')).toEqual([])
})
