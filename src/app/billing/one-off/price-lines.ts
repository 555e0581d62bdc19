// The sums of a one-off invoice, in whole minor units, so that nothing is rounded unseen.
import { Refusal } from '../../../index.js'

export interface Item {
  description: string
  quantity: string
  price: string
  taxPercent: string
}

export interface Terms {
  items: Item[]
  /** The currency's decimal places. */
  digits: number
  taxIncluded: boolean
  discountPercent?: string
  discountAmount?: string
}

export interface PricedLine extends Partial<Item> {
  kind?: 'DISCOUNT'
  net: string
  tax: string
}

interface Line extends Omit<PricedLine, 'net' | 'tax'> {
  rate: bigint
  /** With tax or without, as the prices are. */
  amount: bigint
}

const PLACES = 4
const ONE = 10n ** BigInt(PLACES)
const HUNDRED = 100n * ONE

export function priceLines(terms: Terms): {
  lines: PricedLine[]
  net: string
  tax: string
  total: string
} {
  const { digits, taxIncluded } = terms
  const items = terms.items.map((item, index) => lineOf(item, index, digits))
  const lines = [...items, ...discountLines(items, terms)]
  // Running sums are rounded, so each rate's tax is rounded once and its lines add up to it.
  const sofar = new Map<bigint, bigint>()
  const taxed = lines.map(({ rate, amount, ...line }) => {
    const taxOn = (base: bigint): bigint => divide(base * rate, HUNDRED + (taxIncluded ? rate : 0n))
    const before = sofar.get(rate) ?? 0n
    sofar.set(rate, before + amount)
    const tax = taxOn(before + amount) - taxOn(before)
    return {
      ...line,
      taxPercent: written(rate, PLACES),
      net: taxIncluded ? amount - tax : amount,
      tax,
    }
  })
  const [net, tax] = [sum(taxed.map((line) => line.net)), sum(taxed.map((line) => line.tax))]
  if (net + tax < 0n) {
    throw Refusal.ofFields({
      lines: 'The total cannot be below zero. To give money back, issue a credit note.',
    })
  }
  return {
    lines: taxed.map((line) => ({
      ...line,
      net: written(line.net, digits),
      tax: written(line.tax, digits),
    })),
    net: written(net, digits),
    tax: written(tax, digits),
    total: written(net + tax, digits),
  }
}

function lineOf(item: Item, index: number, digits: number): Line {
  const [quantity, price, rate] = [item.quantity, item.price, item.taxPercent].map((text) =>
    scaled(text, PLACES),
  )
  if (quantity === undefined || price === undefined || rate === undefined) {
    throw Refusal.ofFields({
      lines: `Row ${index + 1} has a number with more than four decimal places.`,
    })
  }
  return { ...item, rate, amount: divide(quantity * price * 10n ** BigInt(digits), ONE * ONE) }
}

/** Shared among the rates in proportion. The units left over go to the largest remainders. */
function discountLines(items: Line[], terms: Terms): Line[] {
  const whole = sum(items.map(({ amount }) => amount))
  const discount = discountOn(whole, terms)
  if (discount <= 0n) return []
  const shares = [...new Set(items.map(({ rate }) => rate))].map((rate) => {
    const exact =
      discount * sum(items.filter((item) => item.rate === rate).map(({ amount }) => amount))
    const rest = ((exact % whole) + whole) % whole
    return { rate, rest, share: (exact - rest) / whole }
  })
  const spare = Number(discount - sum(shares.map(({ share }) => share)))
  for (const each of shares.toSorted((a, b) => Number(b.rest - a.rest)).slice(0, spare))
    each.share += 1n
  const description = terms.discountPercent
    ? `Discount (${Number(terms.discountPercent)}%)`
    : 'Discount'
  return shares
    .filter(({ share }) => share !== 0n)
    .map(({ rate, share }) => ({ kind: 'DISCOUNT', description, rate, amount: -share }))
}

function discountOn(whole: bigint, { discountPercent, discountAmount, digits }: Terms): bigint {
  const [percent, amount] = [
    scaled(discountPercent ?? '0', PLACES),
    scaled(discountAmount ?? '0', digits),
  ]
  if (percent === undefined || percent < 0n || percent > HUNDRED) {
    throw Refusal.ofFields({ discountPercent: 'Enter a percentage from 0 to 100.' })
  }
  if (amount === undefined) {
    throw Refusal.ofFields({ discountAmount: 'This has more decimal places than the currency.' })
  }
  if (percent > 0n && amount !== 0n) {
    throw Refusal.ofFields({ discountAmount: 'Give a percentage or an amount, not both.' })
  }
  if (amount < 0n || (amount > 0n && amount > whole)) {
    throw Refusal.ofFields({ discountAmount: 'Enter an amount from zero to the sum of the lines.' })
  }
  return amount + divide(whole * percent, HUNDRED)
}

/** In units of the last place, or `undefined` if it has more places. */
function scaled(text: string, places: number): bigint | undefined {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d*?)0*)?$/.exec(text) ?? []
  if (whole === undefined || fraction.length > places) return undefined
  return BigInt(whole + fraction.padEnd(places, '0'))
}

function written(units: bigint, places: number): string {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, '0')
  const point = digits.length - places
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${places > 0 ? '.' : ''}${digits.slice(point)}`
}

/** Halves go away from zero. */
function divide(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor)
}

function sum(values: bigint[]): bigint {
  return values.reduce((total, value) => total + value, 0n)
}
