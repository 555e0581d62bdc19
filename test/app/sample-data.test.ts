import { expect, test } from 'vitest'
import { addSampleBilling } from '../../src/app/billing/sample-data.js'
import { addSampleMembers } from '../../src/app/members/sample-data.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase()

test('no sample membership begins before its member joined', async () => {
  await t.db.transaction(async (db) => {
    await addSampleMembers({ ...t.context, db })
    await addSampleBilling({ ...t.context, db })
  })
  expect(
    await t.rows(`SELECT bool_and("createdAt"::date <= "startsOn") AS "isInOrder"
      FROM "Membership" m JOIN "User" u ON u.id = m."userId"`),
  ).toEqual([{ isInOrder: true }])
})
