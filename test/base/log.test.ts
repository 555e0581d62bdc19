import { expect, test } from 'vitest'
import { withoutValues } from '../../src/base/log.js'
import { useDatabase } from '../support/database.js'

const t = useDatabase({ setup: 'CREATE TABLE card (pin text UNIQUE, uses int CHECK (uses > 0))' })

test.each([
  [`INSERT INTO card VALUES ('swordfish', 1), ('swordfish', 1)`, 'card_pin_key'],
  [`INSERT INTO card VALUES ('swordfish', 0)`, 'card_uses_check'],
  [`INSERT INTO card VALUES ('', 'a "swordfish"')`, 'invalid input syntax for type integer'],
])('the log names the fault of %s, and not the value', async (statement, words) => {
  const cause = await t.rows(statement).catch((error) => error)
  const line = JSON.stringify(withoutValues(new Error('It failed', { cause })))
  expect(line).toContain(words)
  expect(line).not.toContain('swordfish')
})
