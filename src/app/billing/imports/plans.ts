import type { ImportDeclaration } from '../../../index.js'

const INTERVALS = new Map([
  ['daily', 'DAY'],
  ['weekly', 'WEEK'],
  ['monthly', 'MONTH'],
  ['yearly', 'YEAR'],
  ['annual', 'YEAR'],
  ['annually', 'YEAR'],
])
// "$" and "¥" are several currencies each.
const SIGNS = new Map([
  ['€', 'EUR'],
  ['£', 'GBP'],
])

export const plans: ImportDeclaration = {
  keys: [['name']],
  aliases: { name: ['plan', 'plan name'], price: ['fee'], taxPercent: ['vat', 'tax rate'] },
  prepare({ input }) {
    const { interval, currency } = input
    if (typeof interval === 'string') {
      input.interval = INTERVALS.get(interval.toLowerCase()) ?? interval
    }
    if (typeof currency === 'string') input.currency = SIGNS.get(currency) ?? currency.toUpperCase()
  },
}
