import { beforeEach, expect, test } from 'vitest'
import { recordPayment } from '../../../src/app/billing/books/payments.js'
import { sql } from '../../../src/database/sql.js'
import { useAdmin } from '../../support/admin.js'
import { useDatabase } from '../../support/database.js'
import { clubOn } from './club.js'

const t = useDatabase({ emptyBeforeEach: true })
const admin = useAdmin(t)
const club = clubOn(t)

beforeEach(async () => {
  await t.setClock('2024-04-11T12:00:00Z')
  await club.join({ startsOn: '2024-04-01' })
  await club.bill('2024-04-01')
  await recordPayment(t.context, { userId: 1, amount: '50', currency: 'EUR' })
})

test.each([
  ['Invoice/records/1/recordPayment', { amount: '5' }],
  ['Invoice/records/1/creditNote', { reason: 'Mistake' }],
  ['Invoice/bulk/creditNote?recordIds=1', { reason: 'Mistake' }],
  ['User/records/1/recordPayment', { amount: '5' }],
  ['MemberBalance/records/1/refund', {}],
  ['Payment/records/1/reverse', {}],
  ['Payment/bulk/reverse?recordIds=1', {}],
])('%s holds no row while it waits for the books', async (path, input) => {
  const staff = await admin.signIn('editor')
  const { acting } = await t.db.transaction(async (db) => {
    await db.execute(sql`SELECT billing_lock_books()`)
    const started = staff.post(path, input)
    await club.untilSomeoneWaits()
    // Whoever has the books goes on to write these. To wait here would be a deadlock.
    await db.execute(
      sql`SELECT FROM "Invoice", "Payment", "MemberBalance", "User" FOR NO KEY UPDATE NOWAIT`,
    )
    return { acting: started }
  })
  expect((await acting).notice).toMatchObject({ type: 'success' })
  expect(await club.faults()).toEqual([])
})
