import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { freePort } from '../../src/database/embedded/postmaster.js'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { runDuebook } from '../support/process.js'

const folder = useFolder()
const t = useDatabase({ migrations: 'none' })

test('help is a success, and wrong usage exits with 2', async () => {
  const help = await runDuebook(['--help'])
  expect(help).toMatchObject({ code: 0, stdout: expect.stringContaining('serve') })
  expect(await runDuebook(['dance'])).toMatchObject({ code: 2, stdout: '' })
  expect(await runDuebook(['migrate', '--fast'])).toMatchObject({ code: 2, stdout: '' })
})

test('.env is read, and the environment wins over it', async () => {
  writeFileSync(join(folder, '.env'), 'PORT=many\nDUEBOOK_JOBS=sometimes\n')
  expect(await runDuebook(['migrate'], { cwd: folder, env: { PORT: '80' } })).toEqual({
    code: 1,
    stdout: '',
    stderr: 'The setting DUEBOOK_JOBS takes "on" or "off".\n',
  })
})

test('an unreachable database is one sentence without the password', async () => {
  const port = await freePort()
  const env = { DATABASE_URL: `postgresql://me:hunter2@127.0.0.1:${port}/db`, PORT: '0' }
  expect(await runDuebook(['migrate'], { env })).toEqual({
    code: 1,
    stdout: '',
    stderr: `The database of DATABASE_URL at 127.0.0.1:${port} cannot be reached (nothing listens there).\n`,
  })
})

test('migrate says what it applied, and loads no AdminJS', async () => {
  const first = await runDuebook(['migrate'], { env: { DATABASE_URL: t.url } })
  expect(first).toMatchObject({ code: 0, stderr: '' })
  expect(first.stdout).toContain('Applied 001_clock\n')
  const again = await runDuebook(['migrate'], { env: { DATABASE_URL: t.url, NODE_DEBUG: 'esm' } })
  expect(again.stdout).toBe('The database is up to date.\n')
  expect(again.stderr).toContain('node_modules/commander')
  expect(again.stderr.includes('node_modules/adminjs')).toBe(false)
})
