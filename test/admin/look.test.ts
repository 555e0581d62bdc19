import { fileURLToPath } from 'node:url'
import { ComponentLoader } from 'adminjs'
import { expect, test } from 'vitest'
import { colourRules } from '../../admin/shell/colours.js'
import { lookNotices } from '../../admin/shell/look.js'

test('what the screens cannot follow is named', async () => {
  const componentLoader = new ComponentLoader()
  const file = fileURLToPath(new URL('../browser/lending/told.jsx', import.meta.url))
  componentLoader.add('Told', file)
  componentLoader.override('Login', file)
  const branding = () => ({ theme: { font: 'serif', colors: { bg: '#fff', love: 'red' } } })
  expect(await lookNotices({ componentLoader, branding })).toEqual([
    expect.stringContaining('overridden AdminJS components Login.'),
    expect.stringContaining('font and colors.love of adminjs.branding.theme'),
  ])
  expect(await lookNotices({})).toEqual([])
})

test('what is no colour stays out of the style sheet', () => {
  expect(colourRules({ bg: 'red}</style>', primary100: 'red;x:y' })).toBe('')
  expect(colourRules({ bg: 'rgb(1, 2, 3)' })).toContain('--page:rgb(1, 2, 3)')
})
