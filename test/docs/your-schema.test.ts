import { expect, onTestFinished, test } from 'vitest'
import { idOfKey } from '../../src/values/ids.js'
import { useDatabase } from '../support/database.js'
import { useFolder } from '../support/folder.js'
import { commands, examples, guideTables, writeFiles } from '../support/guide.js'
import { runDuebook, startServer } from '../support/process.js'
import { firstAdminAt } from '../support/sign-in.js'

// The examples that need an installed package, for types and mounting, run in test/package.
const cwd = useFolder()
const t = useDatabase({ migrations: 'none', setup: guideTables })
const [serveAlone, runJob, serveWithConfig] = commands as [string[], string[], string[]]
const place = () => ({ cwd, env: { DATABASE_URL: t.url, DUEBOOK_JOBS: 'off' } })
writeFiles(cwd, examples)

async function staffOf(args: string[]) {
  const server = await startServer({ args, ...place() })
  onTestFinished(async () => void (await server.stop()))
  return firstAdminAt(`${server.url}/admin`)
}

test('the rule marks overdue loans, and its refusal is one to the server', async () => {
  const staff = await staffOf(serveWithConfig)
  const { records } = await staff.list('Loan', { 'filters.isOverdue': true })
  expect(records.map(({ params }) => params.email)).toEqual(['late@example.org'])
  const { notice, status } = await staff.edit('Loan', 2, { dueOn: '2002-01-01' })
  expect(notice).toMatchObject({ type: 'error', message: 'This tool is back already.' })
  expect(status).toBeLessThan(500)
})

test('the job reminds once', async () => {
  const { stdout, stderr } = await runDuebook(runJob, place())
  expect(stdout, stderr).toContain('Queued 1 reminder.')
  expect((await runDuebook(runJob, place())).stdout).toContain('Queued 0 reminders.')
  expect((await runDuebook(runJob.with(2, 'mail'), place())).code).toBe(0)
  expect(await t.rows('SELECT recipient FROM duebook.outbox')).toEqual([
    { recipient: 'late@example.org' },
  ])
})

test('a required column is added to a table that has rows', async () => {
  const schema = examples['prisma/schema.prisma']!.replace('loans Loan[]', '$&\n  shelf String')
  writeFiles(cwd, { 'prisma/schema.prisma': schema })
  await t.rows(examples['add-shelf.sql']!)
  const staff = await staffOf(serveAlone)
  expect((await staff.show('Tool', 1)).params.shelf).toBe('Unsorted')
  const { record } = await staff.post('Tool/actions/new', { name: 'Saw' })
  expect(Object.keys(record.errors)).toEqual(['shelf'])
})

test('the composite id is spelt as the guide says', () => {
  expect(idOfKey([7, 'a/b'])).toBe('~WzcsImEvYiJd')
})
