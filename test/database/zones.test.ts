import { execFileSync } from 'node:child_process'
import { chmodSync, copyFileSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { application } from '../../server/application.js'
import { issueDueInvoices } from '../../src/app/billing/run/run.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { joinEmbeddedServer } from '../../src/database/embedded/join.js'
import { npmBuild, runnableBinaries } from '../../src/database/embedded/npm-build.js'
import { sql } from '../../src/database/sql.js'
import { openDuebook } from '../../src/opening/open.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { createRecord } from '../../src/writing/by-name.js'
import { useFolder } from '../support/folder.js'

const folder = useFolder()
let server

// A server without two old names, and with London's rules for Madrid.
beforeAll(async () => {
  chmodSync(folder, 0o755)
  const programs = join(folder, 'programs')
  execFileSync('cp', ['-a', dirname(await runnableBinaries((await npmBuild())!, folder)), programs])
  const zones = join(programs, 'share', 'postgresql', 'timezone')
  for (const name of ['Asia/Calcutta', 'Europe/Kiev']) rmSync(join(zones, name))
  copyFileSync(join(zones, 'Europe/London'), join(zones, 'Europe/Madrid'))
  server = await joinEmbeddedServer(folder, { isDurable: false, programsFolder: programs })
})
afterAll(() => server.leave())

async function openIn(DUEBOOK_TIME_ZONE: string) {
  const settings = readSettings({ DATABASE_URL: server.url, DUEBOOK_TIME_ZONE })
  const options = { settings, schemaPath: shippedSchemaPath, config: application(settings) }
  const { context, close } = await openDuebook({ ...options, migrateSchema: true })
  onTestFinished(close)
  return context
}

test('an old name of the organisation’s zone, or of a membership’s, is taken for the new one', async () => {
  const context = await openIn('Asia/Calcutta')
  expect(context.timeZone).toBe('Asia/Kolkata')
  expect(context.catalog.notices).toEqual([])
  await createRecord(context, 'User', { username: 'one', email: 'one@example.org' })
  await createRecord(context, 'Plan', { name: 'Plan', price: 1, currency: 'EUR', interval: 'DAY' })
  const dates = { startsOn: '2024-01-01', endsOn: '2024-01-03' }
  await createRecord(context, 'Membership', { user: 1, plan: 1, ...dates, timeZone: 'Europe/Kiev' })
  const job = { signal: new AbortController().signal, count() {}, progress() {}, problem() {} }
  await issueDueInvoices({ ...context, ...job })
  expect(await context.db.execute(sql`SELECT FROM "Invoice"`)).toBe(2)
})

test('every zone that Node offers is mapped to a name of the same zone', async () => {
  const { db } = await openIn('UTC')
  const names = await db.query<{ offered: string; mapped: string }>(sql`
    SELECT offered, billing_zone(offered) AS mapped
    FROM unnest(${Intl.supportedValuesOf('timeZone')}::text[]) offered WHERE billing_zone(offered) <> offered`)
  const canonical = (timeZone) => Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone
  expect(names.length).toBeGreaterThan(0)
  for (const { offered, mapped } of names) expect(canonical(mapped)).toBe(canonical(offered))
})

test('rules that differ from Node’s are named', async () => {
  expect((await openIn('Europe/Madrid')).catalog.notices).toEqual([
    expect.stringMatching(/different rules for Europe\/Madrid.*Update both/),
  ])
})
