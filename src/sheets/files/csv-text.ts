import { tidy } from '../sheet.js'

// Text that begins with apostrophes gains one more, so that taking one off always restores it.
const FORMULA = /^'*(?:[\t\r]|\s*[=+\-@＝＋－＠])/

// Where Excel splits on another separator it ignores our quotes, so a cell may begin inside a text.
// That guard is a look-alike of the apostrophe: a true one there has always been part of the text.
const INNER_GUARD = '\u02BC'

const INNER_FORMULA = /([,;|\t\r\n])(\u02BC*)(?=(?:[^\S\t\r\n]|")*[=+\-@＝＋－＠])/g

/** Quotes also mark empty text, and spaces that must not be trimmed. */
export function csvText(text: string, { delimiter = ',', isQuoted = false } = {}): string {
  const isPlain = text !== '' && !/[",;|\t\r\n]/.test(text) && tidy(text) === text
  const guard = FORMULA.test(text) ? "'" : ''
  if (isPlain && !isQuoted) return guard + text
  // Whoever splits on the file's own commas sees the quotes. A guard that was there still gains one.
  const safe = text.replace(INNER_FORMULA, (_whole, separator: string, guards: string) =>
    separator === ',' && delimiter === ',' && !guards ? ',' : separator + INNER_GUARD + guards,
  )
  return `"${guard}${safe.replaceAll('"', '""')}"`
}

/** The text without what kept a spreadsheet from running it. */
export function unguarded(text: string): string {
  const inner = text.includes(INNER_GUARD)
    ? text.replace(
        INNER_FORMULA,
        (_whole, separator: string, guards: string) => separator + guards.slice(1),
      )
    : text
  return inner.startsWith("'") && FORMULA.test(inner) ? inner.slice(1) : inner
}
