import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { runDuebook } from '../support/process.js'

const t = useDatabase()
const folder = useFolder()
const duebook = (args: string[], stdin?: string) =>
  runDuebook(args, { env: { DATABASE_URL: t.url }, stdin })

test('members move in, are exported, and pay by bank', async () => {
  await t.setClock('2026-04-10T12:00:00Z')
  await t.rows(
    `INSERT INTO "Plan" (name, price, currency, interval) VALUES ('Desk', 30, 'EUR', 'MONTH')`,
  )
  const members = 'Nick;Email;Plan;Start date\n=ana;ana@example.org;Desk;01/04/2026\nben;nonsense;;'
  const args = ['import', 'User', '-', '--map', 'Nick=username']
  const asked = await duebook(args, members)
  expect(asked).toMatchObject({ code: 1, stdout: '' })
  expect(asked.stderr).toMatch(/“01\/04\/2026” on line 2[^]*--dates dmy +Day first: 1 April 2026/)

  const rejects = join(folder, 'rejected.csv')
  const { code, stdout } = await duebook(
    [...args, '--dates', 'dmy', '--json', '--rejected', rejects],
    members,
  )
  expect(code).toBe(1)
  expect(JSON.parse(stdout)).toMatchObject({
    ...{ created: 1, updated: 0, unchanged: 0, rejected: 1 },
    rejections: [{ line: 3, column: 'Email', value: 'nonsense', reason: expect.any(String) }],
  })
  expect(readFileSync(rejects, 'utf8')).toMatch(
    /\n"Line 3. Email: Enter an e-mail.*";ben;nonsense;;\n$/,
  )

  const exported = await duebook(['export', 'User', '--search', 'ana'])
  expect(exported.stdout).toMatch(/^id,username,email,.*balance.*\n\d+,'=ana,ana@example.org,/)

  await t.rows(`INSERT INTO "Invoice" ("membershipId", "periodStart", "periodEnd", net)
    SELECT id, '2026-04-01', '2026-05-01', 30 FROM "Membership"`)
  const paid = await duebook(
    ['import', 'statement', '-'],
    'Date,Reference,Amount\n2026-04-09,INV-0000001,30',
  )
  expect(paid).toMatchObject({ code: 0, stdout: expect.stringMatching(/1 payment recorded\.\n$/) })
})

test('wrong usage exits with 2, and a missing file with 1', async () => {
  expect(await duebook(['export', 'Nothing'])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/User/),
  })
  expect(await duebook(['import', 'User', 'no.csv'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/no such file/),
  })
})
