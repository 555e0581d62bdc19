import { expect, test } from 'vitest'
import { loadSampleData } from '../../src/app/sample-data.js'
import { requirementsOf } from '../../src/rules/requirements.js'
import { unmetRequirements } from '../../src/rules/unmet.js'
import { useAdmin } from '../support/admin.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase()
const admin = useAdmin(t)

test('the shipped migrations give the rules all that they need', async () => {
  expect(requirementsOf(t.context.catalog).length).toBeGreaterThan(5)
  expect(await unmetRequirements(t.context)).toEqual([])
})

test('the sample data fills each list that has a rule, and alerts nobody', async () => {
  const staff = await admin.signIn()
  await t.db.transaction((db) => loadSampleData({ ...t.context, db }))
  const models =
    'Food Order Delivery Asset Booking WeeklySlot Event Participant OpeningHours Ticket MessageCopy Book'
  for (const model of models.split(' ')) {
    expect((await staff.list(model)).meta?.total, model).toBeGreaterThan(1)
  }
  expect(await t.rows(`SELECT key FROM duebook.outbox WHERE kind LIKE 'alert:%'`)).toEqual([])
})
