// Numbers as people write them: 120,00 and 1.234,50 and 1 200. `mark` is the reader's decimal mark.
const SHAPE = /^([+-]?)(\d{1,3}(?:([.,'’\s])\d{3})(?:\3\d{3})*|\d*)(?:([.,])(\d+))?$/
const ONE_GROUP = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/

/** Gives the plain form. What is no number, or may be one of two, stays as it is. */
export function plainNumber(typed: string, mark: string, isWhole = false): string {
  const text = typed.trim().replace('−', '-')
  const [, lone] = ONE_GROUP.exec(text) ?? []
  if (lone) return isWhole ? text.replace(lone, '') : lone === mark ? text.replace(lone, '.') : text
  if (/^[+-]?0[.,]\d+$/.test(text)) return text.replace(',', '.')
  const [match, sign, whole = '', separator, point, fraction] = SHAPE.exec(text) ?? []
  if (!match || (separator && separator === point)) return text
  return `${sign}${whole.replace(/\D/g, '')}${point ? `.${fraction}` : ''}`
}

/** For 1,234 where the mark is a point, and the reverse: both readings, as the reader would type them. */
export function readingsOf(typed: string, mark: string): [string, string] | undefined {
  const text = typed.trim()
  const [, lone] = ONE_GROUP.exec(text) ?? []
  return lone && lone !== mark ? [text.replace(lone, ''), text.replace(lone, mark)] : undefined
}
