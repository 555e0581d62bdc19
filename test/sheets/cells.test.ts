import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readDate } from '../../src/sheets/cells/dates.js'
import { readNumber } from '../../src/sheets/cells/numbers.js'

const seeded = { seed: 7, numRuns: 300 }

test('amounts and dates are read as the locales write them', () => {
  const locales = fc.constantFrom(
    'en-US',
    'en-GB',
    'en-IN',
    'de-DE',
    'de-CH',
    'fr-FR',
    'es-ES',
    'nl-NL',
    'pt-BR',
    'it-IT',
  )
  const days = fc.date({
    min: new Date('1950-01-01'),
    max: new Date('2040-01-01'),
    noInvalidDate: true,
  })
  const styles = fc.constantFrom('short', 'medium', 'long', 'full' as const)
  fc.assert(
    fc.property(locales, fc.integer(), days, styles, (locale, cents, day, dateStyle) => {
      const amount = new Intl.NumberFormat(locale, { style: 'currency', currency: 'USD' }).format(
        cents / 100,
      )
      expect(Number(readNumber(amount, 'point'))).toBe(cents / 100)
      const date = new Intl.DateTimeFormat(locale, { dateStyle, timeZone: 'UTC' }).format(day)
      expect(readDate(date, 'date', locale === 'en-US' ? 'mdy' : 'dmy')).toBe(
        day.toISOString().slice(0, 10),
      )
    }),
    seeded,
  )
})
