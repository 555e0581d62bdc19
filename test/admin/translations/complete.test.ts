import { expect, test } from 'vitest'
import { shippedLanguages } from '../../../admin/translations/load.js'
import { gapsIn, gapsInWords } from '../../../scripts/translations/gaps.js'

const HOW_TO_MEND =
  'Run "npm run translations -- --write", then fill in the empty entries under admin/translations/. ' +
  'Give null to a text that staff never read. See docs/translation.md'

test.each(shippedLanguages())('%s translates every text, with its parts', async (language) => {
  const gaps = await gapsIn(language)
  expect(gaps.flatMap(gapsInWords), HOW_TO_MEND).toEqual([])

  const wanted = Object.fromEntries(gaps.map(({ part, wanted }) => [part, Object.keys(wanted)]))
  expect(wanted.screens).toContain('Add {thing}')
  expect(wanted.labels).toEqual(expect.arrayContaining(['Billing day', 'On trial', 'Change plan']))
  expect(wanted.server).toEqual(
    expect.arrayContaining(['“{title}” was saved.', 'The price must be zero or more.']),
  )
})
