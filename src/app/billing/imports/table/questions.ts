// What staff are asked about a bank's table, and what they have answered.
import type { Choice, FileCell, ReviewedFile, ReviewQuestion } from '../../../../index.js'
import { isNegative } from './amounts.js'

export interface Asking {
  file: ReviewedFile
  /** Those that invoices and payments are in. */
  currencies: string[]
}

export const FOREIGN = 'foreign'
export const IGNORE = 'ignore'

const MEANINGS: Choice[] = [
  { value: 'in', label: 'The money came in and is booked' },
  { value: 'out', label: 'The money went out or was returned' },
  { value: 'void', label: 'It is pending, or it failed' },
]
const OTHER_CURRENCY: Choice = { value: FOREIGN, label: 'It is in another currency' }
const LEAVE_OUT: Choice = { value: IGNORE, label: 'This column never tells: leave it out' }
const LONGEST = 40

/** All amounts in a column share a question, and so do all dates. */
export function aboutCell(asking: Asking, at: number, cell: FileCell): ReviewQuestion {
  const { file, currencies } = asking
  const column = columnName(file, at)
  const word = wordOf(cell)
  const text =
    cell.shape === 'empty'
      ? `What does it mean when the column ${column} is empty?`
      : word.startsWith('any-')
        ? `What does it mean when the column ${column} has a value such as ${quoted(cell.text)}?`
        : `What does ${quoted(cell.text)} in the column ${column} mean?`
  const isCurrency = file.columns[at]?.name === 'currency'
  const own = isCurrency || currencies.length > 1 ? currencies.map(asChoice) : []
  const choices = [...(isCurrency ? [] : MEANINGS), ...own, OTHER_CURRENCY, LEAVE_OUT]
  return answered(file, { key: `${columnKey(file, at)}:${word}`, text, choices })
}

export function aboutMark({ file, currencies }: Asking, mark: string): ReviewQuestion {
  const text = mark
    ? `What does ${quoted(mark)} beside an amount mean?`
    : 'Some amounts have a mark beside them. What does an amount without one mean?'
  const choices = [...MEANINGS, ...(mark ? [...currencies.map(asChoice), OTHER_CURRENCY] : [])]
  return answered(file, { key: `mark:${keyOf(mark) || 'none'}`, text, choices })
}

export function aboutTitle({ file }: Asking, title: string): ReviewQuestion {
  const key = `title:${keyOf(title.replace(/\d/g, ''))}`
  const text = `What does ${quoted(title)} mean for the lines below it?`
  return answered(file, { key, text, choices: [...MEANINGS, OTHER_CURRENCY] })
}

/** Another account at the same bank has the same layout, so what the file mentions is part of the key. */
export function aboutCurrency({ file, currencies }: Asking, mentioned: string[]): ReviewQuestion {
  const text =
    mentioned.length > 0
      ? `The file mentions ${mentioned.slice(0, 5).map(quoted).join(', ')}. Which currency are its amounts in?`
      : 'The file names no currency. Which one are its amounts in?'
  const key = ['currency', ...mentioned.slice(0, 5).map(keyOf)].join('+')
  return answered(file, { key, text, choices: [...currencies.map(asChoice), OTHER_CURRENCY] })
}

/** The answer that leaves a whole column out, in a form in which staff can take it back. */
export function leftOut(file: ReviewedFile, at: number): ReviewQuestion | undefined {
  const start = `${columnKey(file, at)}:`
  const [key] =
    [...file.answers].find(
      ([each, answer]) => answer === IGNORE && each.startsWith(start) && !/\p{C}/u.test(each),
    ) ?? []
  if (key === undefined) return undefined
  const text = `Does the column ${columnName(file, at)} tell whether money came in, or in which currency?`
  return {
    key,
    text,
    choices: [LEAVE_OUT, { value: 'ask', label: 'It may: ask me again' }],
    answer: IGNORE,
  }
}

export function wordOf({ shape, text }: FileCell): string {
  if (shape === 'empty') return 'is-empty'
  if (shape === 'date') return 'any-date'
  // A short whole number may be a code, such as 1 for a debit.
  if (shape !== 'number' || !/^[-+−–(]?[\d.,' ]+[-)]?$/.test(text) || /^-?\d{1,3}$/.test(text))
    return keyOf(text)
  return isNegative(text) ? 'any-negative-amount' : 'any-amount'
}

function answered({ answers }: ReviewedFile, question: ReviewQuestion): ReviewQuestion {
  const answer = question.choices.find(({ value }) => value === answers.get(question.key))?.value
  return { ...question, answer }
}

function asChoice(code: string): Choice {
  return { value: code, label: `It is in ${code}` }
}

function columnName({ columns }: ReviewedFile, at: number): string {
  const heading = columns[at]?.heading
  return heading ? quoted(heading) : String(at + 1)
}

function columnKey({ columns }: ReviewedFile, at: number): string {
  const heading = columns[at]?.heading ?? ''
  const isFirst = columns.findIndex((other) => other.heading === heading) === at
  return heading && isFirst
    ? keyOf(heading.replace(/\d/g, '')) + (/\d/.test(heading) ? at + 1 : '')
    : `column${at + 1}`
}

/** Safe to type in a shell, and different for "+" and "-". */
function keyOf(text: string): string {
  return [...text.normalize('NFKC').toLowerCase().replace(/\s+/g, '_')]
    .slice(0, 200)
    .map((sign) =>
      /[\p{L}\p{M}\d_.+/-]/u.test(sign) ? sign : `%${sign.codePointAt(0)?.toString(16)}`,
    )
    .join('')
}

function quoted(text: string): string {
  const signs = [...text.slice(0, 4 * LONGEST).replace(/\p{Cc}/gu, ' ')]
  return `“${signs.slice(0, LONGEST).join('')}${signs.length > LONGEST ? '…' : ''}”`
}
