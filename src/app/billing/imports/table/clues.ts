// What each cell of a bank's table says about a line's direction, status and currency.
import type { FileCell, FileColumn, FileLine, ReviewQuestion } from '../../../../index.js'
import { isNegative, isZero, wordsBeside } from './amounts.js'
import { currenciesOf, currencyWordsIn } from './currencies.js'
import {
  aboutCell,
  aboutMark,
  aboutTitle,
  FOREIGN,
  leftOut,
  wordOf,
  type Asking,
} from './questions.js'
import { markOf, meaningOf, type Meaning } from './words.js'

/** With an open question, the cell may say anything. */
export interface Clue {
  meaning?: Meaning
  /** A code, a sign or a name. */
  currency?: string
  question?: ReviewQuestion
  /** Why a person should look, where no answer would hold for other lines. */
  doubt?: string
}

type Reader = (cell: FileCell) => Clue[]

// With more kinds of value than this, staff are first asked whether the column matters at all.
const MOST_WORDS = 6

export function readerOf(asking: Asking, column: FileColumn, at: number): Reader {
  const { name, by, cells } = column
  if (name === 'amount') return amountReader(asking, column)
  if (['reference', 'description', 'notes'].includes(name ?? '')) return textClues
  if (name === 'unused' && by !== 'staff') return balanceClues
  const mayTell = name ? ['direction', 'status', 'currency'].includes(name) : by !== 'staff'
  if (!mayTell || cells.every(({ shape }) => shape === 'empty')) return () => []
  const question = leftOut(asking.file, at)
  if (question) return () => [{ question }]
  const known = knownIn(asking, column)
  const asked = new Map<string, ReviewQuestion>()
  const ask = (cell: FileCell): ReviewQuestion => {
    const word = wordOf(cell)
    return asked.get(word) ?? asked.set(word, aboutCell(asking, at, cell)).get(word)!
  }
  const all = [...new Set(cells.filter((cell) => !known(cell)).map(ask))]
  const first = all.length > MOST_WORDS && all.every(({ answer }) => !answer) ? all[0] : undefined
  return (cell) => [known(cell) ?? clueFrom(first ?? ask(cell))]
}

function knownIn(
  { currencies }: Asking,
  { name, cells }: FileColumn,
): (cell: FileCell) => Clue | undefined {
  const asClue = (meaning?: Meaning): Clue | undefined => meaning && { meaning }
  if (name === 'direction') return ({ text }) => asClue(markOf(text))
  if (name === 'status') return ({ text }) => asClue(meaningOf(text))
  if (name === 'currency')
    return ({ text }) => (currenciesOf(text).length > 0 ? { currency: text } : undefined)
  // Under an unknown heading "Completed" may be said of a refund, and "USD" of a fee.
  const isDirection = cells.every(({ text }) => ['in', 'out'].includes(meaningOf(text) ?? ''))
  const isFigures =
    cells.some(({ text }) => /\d[.,]\d/.test(text)) &&
    cells.every(({ shape }) => shape === 'number' || shape === 'empty')
  return ({ text }) => {
    if (isDirection) return asClue(meaningOf(text))
    if (isFigures && isZero(text)) return {}
    return currencies.length === 1 && text === currencies[0] ? {} : undefined
  }
}

function amountReader(asking: Asking, { heading, cells }: FileColumn): Reader {
  const ofHeading = currencyWordsIn(heading.toUpperCase()).map((currency): Clue => ({ currency }))
  const ofWord = (word: string): Clue => {
    const meaning = markOf(word)
    if (meaning) return { meaning }
    return currenciesOf(word).length > 0 ? { currency: word } : clueFrom(aboutMark(asking, word))
  }
  const ofCell = ({ text }: FileCell): Clue[] => wordsBeside(text).map(ofWord)
  const marksMoneyIn = ({ meaning, question }: Clue): boolean =>
    meaning === 'in' || (question !== undefined && question.answer === undefined)
  // Where only the credits are marked, an amount with no mark is a debit.
  const isMarked =
    cells.some((cell) => ofCell(cell).some(marksMoneyIn)) &&
    !cells.some(({ text }) => isNegative(text))
  return (cell) => {
    const own = ofCell(cell)
    const isBare = isMarked && own.every(({ meaning, question }) => !meaning && !question)
    return [...ofHeading, ...own, ...(isBare ? [clueFrom(aboutMark(asking, ''))] : [])]
  }
}

/** A bank may list its pending lines under a title of their own. One title above all may be anything. */
export function titleReader(asking: Asking, rows: FileLine[]): (row: FileLine) => Clue[] {
  const hasSections = new Set(rows.map(({ title }) => title)).size > 1
  const warns = (title: string): boolean =>
    title.split(/\P{L}+/u).some((word) => ['void', 'out'].includes(meaningOf(word) ?? ''))
  return ({ title }) =>
    title && (hasSections || warns(title)) ? [clueFrom(aboutTitle(asking, title))] : []
}

/** The balance is in the account's currency. */
function balanceClues({ shape, text }: FileCell): Clue[] {
  const words = shape === 'number' ? wordsBeside(text) : []
  return words
    .filter((word) => !markOf(word) && currenciesOf(word).length > 0)
    .map((currency) => ({ currency }))
}

/** Some banks head their column for the direction "Details". */
function textClues({ text }: FileCell): Clue[] {
  const meaning = meaningOf(text)
  return meaning === 'out' || meaning === 'void'
    ? [{ doubt: `The line says “${text.slice(0, 40)}”.` }]
    : []
}

export function clueFrom(question: ReviewQuestion): Clue {
  const { answer } = question
  if (answer === 'in' || answer === 'out' || answer === 'void') return { question, meaning: answer }
  return {
    question,
    currency: answer === FOREIGN || /^[A-Z]{3}$/.test(answer ?? '') ? answer : undefined,
  }
}
