import { expect, test } from 'vitest'
import { figureIn } from '../../../admin/translations/figures.js'
import { checkCurrency, formatMoney } from '../../../src/app/billing/books/money.js'
import { CURRENCIES, currencyDigits } from '../../../src/values/currencies.js'
import { useDatabase } from '../../support/database.js'

const t = useDatabase()

test('every currency prints with the digits that it is billed in', async () => {
  const rows = await t.rows<{ currency: string; digits: number }>(
    'SELECT currency, billing_digits(currency) AS digits FROM unnest($1::text[]) currency',
    [[...CURRENCIES]],
  )
  for (const { currency, digits } of rows) {
    const printed = /1,234(?:\.(0+))?$/.exec(formatMoney({ amount: '1234.0000', currency }))!
    expect([currency, printed[1]?.length ?? 0]).toEqual([currency, digits])
    expect([currency, currencyDigits(currency)]).toEqual([currency, digits])
  }
  expect(formatMoney({ amount: '1234.5', currency: 'HUF' })).toBe('HUF\u00a01,234.50')
})

test('a code of ISO 4217 that Intl lacks is taken, and translated', () => {
  for (const code of ['VED', 'ved', 'CLF']) expect(() => checkCurrency(code)).not.toThrow()
  expect(() => checkCurrency('EUO')).toThrow()
  expect(figureIn('es', formatMoney({ amount: '12.5', currency: 'VED' }))).toBe('12,50\u00a0VED')
})
