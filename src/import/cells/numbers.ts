export type Mark = 'point' | 'comma'

interface Figure {
  sign: string
  /** Digits, points and commas. */
  body: string
  exponent: string
}

const CURRENCY_CODES = new Set(Intl.supportedValuesOf('currency'))
const UNIT =
  /(?:\b[A-Z]{1,2})?\p{Sc}(?:[A-Z]{1,2}\b)?|%|(?<!\p{L})(?:kr\.?|zł|Kč|Fr\.|euros?)(?!\p{L})/giu
const FIGURE = /^([-+(]?) ?([\d.,' ]*\d[.,]?)(e[+-]?\d+)? ?(-|\)|CR|DR)?$/i
const EITHER_WAY = /^[1-9]\d{0,2}[.,]\d{3}$/
const GROUPED = /^[1-9]\d{0,2}(?:_\d{2,3})*_\d{3}$/
const LONGEST = 200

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
  if (text.length > LONGEST) return undefined
  const bare = text
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/’/g, "'")
    .replace(UNIT, '')
    .replace(/(?<![A-Z])[A-Z]{3}(?![A-Z])/gi, (code) =>
      CURRENCY_CODES.has(code.toUpperCase()) ? '' : code,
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
