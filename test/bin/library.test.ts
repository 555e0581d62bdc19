import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import * as library from '../../server/index.js'

test('bin/library.js lists every export of the package', () => {
  const text = readFileSync(new URL('../../bin/library.js', import.meta.url), 'utf8')
  const names = /export const \{([^}]*)\}/.exec(text)![1]!.match(/\w+/g)!
  expect(names.sort()).toEqual(Object.keys(library).sort())
})
