import fc from 'fast-check'
import { expect, test } from 'vitest'
import { plainNumber, readingsOf } from '../../../admin/ui/values/typed-number.js'

test.each([
  ['120,00', '120.00'],
  ['1.234,50', '1234.50'],
  ['1,234,567', '1234567'],
  ['−1 200', '-1200'],
  ['0,125', '0.125'],
  ['1234,567', '1234.567'],
  ['1,23,4', '1,23,4'],
  ['1.234.56', '1.234.56'],
  ['1e3', '1e3'],
])('%s is %s to every reader', (typed, plain) => {
  expect([plainNumber(typed, '.'), plainNumber(typed, ',')]).toEqual([plain, plain])
})

test('three digits after the other mark are asked about, unless the number is whole', () => {
  expect([readingsOf('1,234', '.'), readingsOf('1.234', ',')]).toEqual([
    ['1234', '1.234'],
    ['1234', '1,234'],
  ])
  expect([readingsOf('1.234', '.'), plainNumber('1,234', ',')]).toEqual([undefined, '1.234'])
  expect(plainNumber('1.234', ',', true)).toBe('1234')
})

test('an amount is read as any of these locales writes it', () => {
  const locales = fc.constantFrom('en', 'de', 'de-CH', 'fr', 'es', 'pl')
  const holds = fc.property(
    fc.integer({ min: 1 }),
    locales,
    fc.constantFrom('.', ','),
    (cents, locale, mark) => {
      const typed = (cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 })
      expect(plainNumber(typed, mark)).toBe((cents / 100).toFixed(2))
    },
  )
  fc.assert(holds, { seed: 16 })
})
