import { expect, test } from 'vitest'
import { application } from '../../bin/application.js'
import { shippedSchemaPath } from '../../src/paths.js'
import { readSettings } from '../../src/read-settings.js'
import { loadCatalog } from '../../src/schema/load-catalog.js'

const catalog = await loadCatalog(shippedSchemaPath, application(readSettings({})))
const models = [...catalog.models.values()]

test('every title has a part that is never empty, so no record goes by its id', () => {
  const unnamed = models.filter(({ title }) =>
    title.every((field) => field.kind !== 'computed' && field.nullable),
  )
  expect(unnamed.map(({ name }) => name)).toEqual([])
})

test('every reference to a user is labelled alike', () => {
  const references = models
    .flatMap(({ fields }) => [...fields.values()])
    .filter(({ target }) => target === 'User')
  expect(new Set(references.map(({ label }) => label))).toEqual(new Set(['Member']))
})
