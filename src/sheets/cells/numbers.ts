import { CURRENCIES } from '../../values/currencies.js'

export type Mark = 'point' | 'comma'

interface Figure {
  sign: string
  /** Digits, points and commas. */
  body: string
  exponent: string
}

// Cents, thousands and millions are no units to drop: 50¢ and 5 k€ are not 50 and 5.
const SCALED = /[¢₥₰]|(?<!\p{L})(?:k|m|mn|md|bn) ?\p{Sc}|\p{Sc}(?:ct?|k|m)(?!\p{L})/iu
const UNIT =
  /(?:\b[A-Z]{1,2})?\p{Sc}(?:[A-Z]{1,2}\b)?|%|(?<!\p{L})(?:kr\.?|zł|Kč|Fr\.|euros?)(?!\p{L})/giu
const FIGURE = /^([-+(]?) ?([\d.,' ]*\d[.,]?)(e[+-]?\d+)? ?(-|\)|CR|DR)?$/i
const EITHER_WAY = /^[1-9]\d{0,2}[.,]\d{3}$/
const GROUPED = /^[1-9]\d{0,2}(?:_\d{2,3})*_\d{3}$/
const LONGEST = 200
const SHORTENED = /^-?[1-9](?:[.,](\d+))?E\+(\d\d)$/

export const CUT_DIGITS =
  'The spreadsheet has cut the digits of this number. Format the column as text, and enter them again.'

/** As 4.00638E+12, which is how a spreadsheet saves a long number as CSV. */
export function hasCutDigits(text: string): boolean {
  const [, fraction = '', exponent] = SHORTENED.exec(text) ?? []
  const isLong = Number(exponent) >= (fraction.length > 1 ? 6 : 11)
  return isLong && Number(exponent) > fraction.length
}

/** The decimal mark that a number shows, or `either` for one such as 1,234. */
export function markOf(text: string): Mark | 'either' | undefined {
  const body = /[.,]/.test(text) ? figureOf(text)?.body : undefined
  if (body === undefined) return undefined
  if (EITHER_WAY.test(body)) return 'either'
  return (['point', 'comma'] as const).find((mark) => /[.,]/.test(body) && plain(body, mark))
}

/** A plain decimal. What is no number comes back as it was, for the field to refuse. */
export function readNumber(text: string, mark: Mark): string {
  const figure = /^-?\d+$/.test(text) ? undefined : figureOf(text)
  if (!figure) return text
  const digits =
    plain(figure.body, mark) ?? plain(figure.body, mark === 'point' ? 'comma' : 'point')
  return digits === undefined ? text : figure.sign + digits + figure.exponent
}

function figureOf(text: string): Figure | undefined {
  if (text.length > LONGEST || SCALED.test(text.normalize('NFKC'))) return undefined
  const bare = text
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/’/g, "'")
    .replace(UNIT, '')
    .replace(/(?<![A-Z])[A-Z]{3}(?![A-Z])/gi, (code) =>
      CURRENCIES.has(code.toUpperCase()) ? '' : code,
    )
    .trim()
    .replace(/(\d)[.,]--?$/, '$1')
  const [, before = '', body, exponent = '', after = ''] = FIGURE.exec(bare) ?? []
  if (body === undefined || (before === '(') !== (after === ')')) return undefined
  const isNegative = before === '-' || /^(-|\)|DR)$/i.test(after)
  return { sign: isNegative ? '-' : '', body: body.trim(), exponent }
}

/** Nothing unless the other marks stand between groups of three, or of two as in India. */
function plain(body: string, mark: Mark): string | undefined {
  const [whole = '', fraction = '', more] = body.split(mark === 'point' ? '.' : ',')
  const grouped = whole.replace(/\D/g, '_')
  if (more !== undefined || /\D/.test(fraction)) return undefined
  if (grouped.includes('_') && !GROUPED.test(grouped)) return undefined
  return grouped.replaceAll('_', '') + (fraction && `.${fraction}`)
}
