import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { runDuebook } from '../support/process.js'

const folder = useFolder()
const t = useDatabase({ migrations: 'none', setup: 'CREATE TABLE "Kiln" (id int PRIMARY KEY)' })
const run = (...args: string[]) => runDuebook(args, { cwd: folder, env: { DATABASE_URL: t.url } })

function write(name: string, content: string) {
  writeFileSync(join(folder, name), content)
  return name
}

const source = 'datasource db {\n provider = "postgresql"\n}\n'
const schema = write('schema.prisma', `${source}model Kiln {\n id Int @id\n}`)

test("a config's job runs, nothing shipped shows, and the user's tables stay as they are", async () => {
  const config = write(
    'duebook.config.ts',
    `import { defineConfig, defineJob, type Job } from 'duebook'
    const cool: Job = defineJob({
      name: 'cool',
      schedule: '0 3 * * *',
      run: async () => 'The kilns are cold.',
    })
    export default defineConfig({ jobs: [cool] })`,
  )
  const own = ['--schema', schema, '--config', config]
  expect((await run('job', 'run', 'cool', ...own)).stdout).toContain('The kilns are cold.')
  expect((await run('job', 'list', ...own)).stdout).not.toContain('billing')
  const tables = await t.rows(`SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)
  expect(tables).toEqual([{ tablename: 'Kiln' }])
})

test.each([
  ['a forgotten --schema', [], 'tables of its own, such as Kiln'],
  ['a config alone', ['--config', 'x.ts'], 'name that with --schema'],
  ['a missing config', ['--schema', schema, '--config', 'x.ts'], 'x.ts does not exist'],
  [
    'a config with a syntax error',
    ['--schema', schema, '--config', write('broken.ts', 'export default {')],
    'broken.ts could not be loaded',
  ],
  [
    'a config without a default export',
    ['--schema', schema, '--config', write('named.ts', 'export const config = {}')],
    'export default defineConfig',
  ],
  [
    'a missing table or column',
    [
      '--schema',
      write(
        'more.prisma',
        `${source}model Kiln {\n id Int @id\n heat Int\n}\nmodel Pot {\n id Int @id\n}`,
      ),
    ],
    'lacks the column public.Kiln.heat, the table public.Pot',
  ],
])('%s is one sentence', async (_case, args, words) => {
  const { code, stderr } = await run('migrate', ...args)
  expect(code).toBe(1)
  expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(words)])
})
