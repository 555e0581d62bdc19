import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { changesScript } from '../../scripts/migration/changes.js'
import { readSources } from '../../scripts/migration/sources.js'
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

describe.each(['engine', 'application'] as const)('the SQL files of the %s', (owner) => {
  const migrated = useDatabase()

  test('are what the migrations make; if not, run "npm run migration"', async () => {
    expect(await changesScript(migrated.db, owner, await readSources(owner))).toBe('')
  })

  test('say what each function and view guarantees', async () => {
    const sources = await readSources(owner)
    const bare = sources.filter(({ kind, comment }) => kind !== 'trigger' && comment === '')
    expect(bare.map(({ file, line }) => `${file}:${line}`)).toEqual([])
  })
})
