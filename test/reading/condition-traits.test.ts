import { expect, test } from 'vitest'
import { matching } from '../../src/reading/lists/list.js'
import { modelNamed } from '../../src/schema/catalog/row.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase()

test.each([
  ['Invoice', {}, false, false],
  ['Invoice', { filters: { number: 'SELECT', user: '1' } }, false, false],
  ['Invoice', { filters: { 'user.username': 'ada' } }, false, true],
  ['Invoice', { filters: { status: 'paid' } }, true, true],
  ['Task', { filters: { 'subtasks~~empty': 'true' } }, false, true],
  ['Membership', { q: 'ada' }, false, true],
  ['Plan', { q: 'gold' }, false, false],
  ['OpeningHours', {}, false, true],
])('%s by %j: computed %s, subquery %s', (name, criteria, isComputed, hasSubquery) => {
  const where = matching(t.context, modelNamed(t.context.catalog, name), criteria)
  expect({ ...where }).toEqual({ isComputed, hasSubquery })
})
