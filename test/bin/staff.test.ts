import { expect, it } from 'vitest'
import { checkPassword } from '../../src/staff/credentials.js'
import { useDatabase } from '../support/database.js'
import { runDuebook } from '../support/process.js'

const t = useDatabase()
const staff = (line: string, stdin?: string) =>
  runDuebook(['staff', ...line.split(' ')], { env: { DATABASE_URL: t.url }, stdin })

it('adds, lists, disables, enables and resets accounts', { timeout: 120_000 }, async () => {
  await staff('add ada@example.org --role admin --password-stdin', ' with spaces \n')
  expect(await checkPassword(t.context, 'ada@example.org', ' with spaces ')).toBeDefined()
  const [, random] = /Password: (\S+)/.exec(
    (await staff('add bo@example.org --role viewer')).stdout,
  )!
  expect(await checkPassword(t.context, 'bo@example.org', random)).toBeDefined()

  await t.rows(`UPDATE duebook.staff SET totp_secret = 'AAAA' WHERE role = 'viewer'`)
  await Promise.all([staff('disable bo@example.org'), staff('role bo@example.org editor')])
  expect((await staff('list')).stdout).toBe(
    'ada@example.org  admin   active\nbo@example.org   editor  disabled, two-step\n',
  )
  await staff('enable bo@example.org')
  await staff('passwd bo@example.org --password-stdin --reset-two-step', 'another one')
  expect(await checkPassword(t.context, 'bo@example.org', 'another one')).toMatchObject({
    needsCode: false,
  })
})

it('exits with 1 and a sentence when refused, and with 2 on wrong usage', async () => {
  expect(await staff('disable cy@example.org')).toEqual({
    code: 1,
    stdout: '',
    stderr: 'cy@example.org has no staff account.\n',
  })
  expect((await staff('add cy@example.org --role owner')).code).toBe(2)
})
