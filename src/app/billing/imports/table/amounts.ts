// An amount as a bank writes it: a figure, with words for its currency or direction around it.

const LONGEST = 80
const WORDS = /[\p{L}\p{M}\p{Sc}]+\.?(?!\d)|[\p{L}\p{M}\p{Sc}]+|[^-+−–()\s.,\d]+/gu
// A spreadsheet's error, such as #DIV/0!, is no figure.
const PARTS = /^(?!#)(\D*)(\d(?:.*\d)?)(\D*)$/s

function partsOf(text: string): [before: string, digits: string, after: string] | undefined {
  const [, before = '', digits, after = ''] =
    (text.length <= LONGEST && PARTS.exec(text.normalize('NFKC'))) || []
  return digits === undefined ? undefined : [before, digits, after]
}

/** With its sign or brackets. A dash alone is no amount, and what is no figure stays, to be refused. */
export function figureIn(text: string): string {
  const parts = partsOf(text)
  if (!parts) return /^[-–—\s]*$/.test(text) ? '' : text
  const [before, digits, after] = parts
  // The point of "Fr.30" ends a word, and that of "$.30" begins a figure.
  const signs = before
    .replace(/(?<=\p{L}{2})\.$/u, ' ')
    .replace(/\.$/, '0.')
    .replace(WORDS, '')
  return (signs + digits + after.replace(WORDS, '').replace('+', ''))
    .replace(/^([-+−–(])\s+|\s+$/g, '$1')
    .trim()
}

/** A plus counts as one, since it raises the question what an amount without it is. */
export function wordsBeside(text: string): string[] {
  const [before = '', , after = ''] = partsOf(text) ?? []
  const around = `${before} ${after}`
  return [...(around.match(WORDS) ?? []), ...(around.includes('+') ? ['+'] : [])]
}

export function isNegative(text: string): boolean {
  return /^[-−–(]|\d\s*[-−–]$/.test(figureIn(text))
}

export function isZero(text: string): boolean {
  return !/[1-9]/.test(text)
}
