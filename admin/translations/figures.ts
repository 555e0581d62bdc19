import { CURRENCIES } from '../../src/values/currencies.js'

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ')
const DAY = /^(\d{1,2}) ([A-Z][a-z]{2})([a-z]*) (\d{4})$/
const NUMBER = /^-?\d+(?:,\d{3})*(?:\.(\d+))?$/
const MONEY = /^(-?)(\D{1,5}?)\s?([\d,]+(?:\.\d+)?)$/
const MOST_DECIMALS = 20

let currencyBySign: Map<string, string> | undefined

/** A number, an amount or a day from an English sentence, as the locale writes it. */
export function figureIn(locale: string, text: string): string | undefined {
  return numberIn(locale, text) ?? dayIn(locale, text) ?? moneyIn(locale, text)
}

function numberIn(
  locale: string,
  text: string,
  options?: Intl.NumberFormatOptions,
): string | undefined {
  const found = NUMBER.exec(text)
  const digits = found?.[1]?.length ?? 0
  if (!found || digits > MOST_DECIMALS) return undefined
  return new Intl.NumberFormat(locale, {
    ...options,
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  }).format(text.replaceAll(',', '') as Intl.StringNumericLiteral)
}

function dayIn(locale: string, text: string): string | undefined {
  const [, day, name = '', rest, year] = DAY.exec(text) ?? []
  const month = MONTHS.indexOf(name)
  if (month < 0) return undefined
  return new Date(Date.UTC(Number(year), month, Number(day))).toLocaleDateString(locale, {
    dateStyle: rest || name === 'May' ? 'long' : 'medium',
    timeZone: 'UTC',
  })
}

function moneyIn(locale: string, text: string): string | undefined {
  const [, minus = '', sign, amount = ''] = MONEY.exec(text) ?? []
  if (sign === undefined) return undefined
  currencyBySign ??= new Map([...CURRENCIES].map((code) => [signOf(code), code]))
  const currency = currencyBySign.get(sign)
  return currency && numberIn(locale, minus + amount, { style: 'currency', currency })
}

function signOf(currency: string): string {
  const parts = new Intl.NumberFormat('en', { style: 'currency', currency }).formatToParts(1)
  return parts.find(({ type }) => type === 'currency')?.value ?? currency
}
