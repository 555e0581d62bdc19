import { expect, test } from 'vitest'
import { application } from '../../server/application.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { loadCatalog } from '../../src/opening/load-catalog.js'
import { readSettings } from '../../src/settings/read-settings.js'

const catalog = await loadCatalog(shippedSchemaPath, application(readSettings({})))
const models = [...catalog.models.values()]

test('every title has a part that is never empty, so no record goes by its id', () => {
  const unnamed = models.filter(({ title }) =>
    title.every((field) => field.kind !== 'computed' && field.nullable),
  )
  expect(unnamed.map(({ name }) => name)).toEqual([])
})

test('every reference to a user is labelled alike, but for a member’s own payer', () => {
  const references = models
    .flatMap(({ fields }) => [...fields.values()])
    .filter(({ target }) => target === 'User')
  const others = references.filter(({ label }) => label !== 'Member')
  expect(others.map(({ name, label }) => [name, label])).toEqual([['payer', 'Paid for by']])
})
