import { expect, test } from 'vitest'
import { loadSampleData } from '../../src/app/sample-data.js'
import { mayWrite } from '../../src/reading/permit.js'
import { shownFields } from '../../src/schema/catalog/presentation.js'
import { useAdmin } from '../support/admin.js'
import { useDatabase } from '../support/database.js'
import { load } from './support.js'

const t = useDatabase()
const admin = useAdmin(t)

test('importing a download as shown changes nothing, for every shipped model', async () => {
  await t.db.transaction((db) => loadSampleData({ ...t.context, db }))
  // One member's title is another's username.
  await t.rows(`UPDATE "User" SET username = 'Twin · twin' WHERE id = 2;
    UPDATE "User" SET "fullName" = 'Twin', username = 'twin' WHERE id = 3`)
  const { cookie } = await admin.signIn('viewer')
  for (const model of t.context.catalog.models.values()) {
    if (!mayWrite(t.context, model, 'edit')) continue
    for (const names of [model.list, shownFields(model).map(({ name }) => name)]) {
      const url = `${admin.url}/api/resources/${model.name}/actions/export?labelled=${names.join()}`
      const file = await (await fetch(url, { headers: { cookie } })).text()
      if (file.trim().split('\n').length === 1) continue
      const report = await load(t.context, model.name, file).catch((error) => error.message)
      expect
        .soft(report, `${model.name}: ${file.slice(0, 200)}`)
        .toMatchObject({ created: 0, updated: 0, rejected: 0 })
    }
  }
})
