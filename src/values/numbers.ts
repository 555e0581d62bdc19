import { Refusal } from '../base/refusal.js'

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i
const MOST_CHARACTERS = 1000
const INTEGER_RANGES: Record<string, [bigint, bigint] | undefined> = {
  smallint: [-(2n ** 15n), 2n ** 15n - 1n],
  integer: [-(2n ** 31n), 2n ** 31n - 1n],
  oid: [0n, 2n ** 32n - 1n],
}
const BIGINT_RANGE: [bigint, bigint] = [-(2n ** 63n), 2n ** 63n - 1n]
const LARGEST_REAL = 3.4028235e38
const SMALLEST_REAL = 1e-45

/** The shortest plain form of a decimal, found without floating point. */
export function plainDecimal(text: string): string | undefined {
  const match = text.length <= MOST_CHARACTERS ? DECIMAL.exec(text) : null
  if (!match) return undefined
  const [, sign, whole = '', fraction = '', exponent = '0'] = match
  const point = whole.length + Number(exponent)
  const digits = ('0'.repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, '0')
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0'
  const after = digits.slice(Math.max(0, point)).replace(/0+$/, '')
  const plain = after ? `${before}.${after}` : before
  return sign === '-' && plain !== '0' ? `-${plain}` : plain
}

export function parseWhole(text: string, sqlType = 'bigint'): string {
  const plain = plainDecimal(text)
  if (plain === undefined || plain.includes('.')) throw new Refusal('Enter a whole number.')
  const [least, most] = INTEGER_RANGES[sqlType] ?? BIGINT_RANGE
  if (BigInt(plain) < least || BigInt(plain) > most) {
    const range = `${least.toLocaleString('en')} to ${most.toLocaleString('en')}`
    throw new Refusal(`Enter a whole number from ${range}.`)
  }
  return plain
}

/** Digits that the column cannot hold are refused, since PostgreSQL would round them away. */
export function parseDecimal(text: string, [precision, scale = 0]: number[] = []): string {
  const plain = plainDecimal(text)
  if (plain === undefined) throw new Refusal('Enter a number, such as 19.99.')
  if (precision === undefined) return plain
  const [before = '', after = ''] = plain.replace(/^-?0?/, '').split('.')
  if (after.length > scale) {
    throw new Refusal(
      scale > 0 ? `Use at most ${scale} digits after the point.` : 'Enter a whole number.',
    )
  }
  if (before.length > precision - scale) {
    throw new Refusal(`Use at most ${precision - scale} digits before the point.`)
  }
  return plain
}

/** JSON has no number for NaN and the infinities, so they stay text. */
export function parseFloating(text: string, sqlType?: string): number | string {
  if (/^(NaN|-?Infinity)$/.test(text)) return text
  if (!DECIMAL.test(text.slice(0, MOST_CHARACTERS)) || Number.isNaN(Number(text))) {
    throw new Refusal('Enter a number, such as 2.5.')
  }
  const size = Math.abs(Number(text))
  const fits = sqlType !== 'real' || size === 0 || (size >= SMALLEST_REAL && size <= LARGEST_REAL)
  if (!fits || size === Infinity) throw new Refusal('This number is too large or too small.')
  return Number(text)
}
