// pdfkit sets a text in one font and from left to right, so lines are broken and ordered here.
import bidiFactory, { type Bidi } from 'bidi-js'
import type { Font } from 'fontkit'
import { LineBreaker } from 'linebreak'
import { baseFont, fontFinder, UNPRINTABLE } from './fonts.js'

/** What pdfkit can set in one go. A line has its pieces from left to right. */
export interface Piece {
  text: string
  font: Font
}

export interface Room {
  width: number
  widthOf(pieces: Piece[]): number
}

interface Letter extends Piece {
  /** Its place in the paragraph. */
  index: number
  /** Odd where the text runs from right to left. */
  level: number
  /** Its script, if fontkit turns that round after shaping. */
  turnedAs?: RegExp
}

const TURNED_SCRIPTS = [/^[\p{sc=Arabic}\u0640]/u, /^\p{sc=Hebrew}/u, /^\p{sc=Nko}/u]
const LETTER = /\P{M}[\p{M}\p{Join_Control}]*|\p{M}+/gu
// The package's types describe its ES module, and Node loads the CommonJS one.
const bidi = (bidiFactory as unknown as () => Bidi)()

/** A visible mark stands for each character that no font has. */
export function linesOf(text: string, isBold: boolean, room?: Room): Piece[][] {
  const paragraphs = plain(text)
    .split('\n')
    .map((paragraph) => ({ paragraph, letters: lettersOf(paragraph, isBold) }))
  if (paragraphs.at(-1)?.paragraph === '') paragraphs.pop()
  return paragraphs.flatMap(({ paragraph, letters }) =>
    (room ? wrapped(wordsOf(paragraph, letters), room) : [letters]).map(piecesOf),
  )
}

/** Of the invisible characters only those stay that say whether Arabic letters join. */
function plain(text: string): string {
  return text
    .normalize('NFC')
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(/[^\P{Cc}\n]/gu, ' ')
    .replace(/(\p{sc=Arabic}\p{Join_Control})|[\p{Cf}\p{Variation_Selector}]/gu, '$1')
}

function lettersOf(paragraph: string, isBold: boolean): Letter[] {
  const fontOf = fontFinder(paragraph, isBold)
  const { levels } = bidi.getEmbeddingLevels(paragraph)
  return [...paragraph.matchAll(LETTER)].map(({ 0: given, index }) => {
    const level = levels[index] ?? 0
    const text = (level % 2 === 1 && bidi.getMirroredCharacter(given)) || given
    const font = fontOf(text)
    if (!font) return { text: UNPRINTABLE, font: baseFont(isBold), index, level }
    const turnedAs = TURNED_SCRIPTS.find((script) => script.test(text))
    return { text, font, index, level, turnedAs }
  })
}

function wordsOf(paragraph: string, letters: Letter[]): Letter[][] {
  const breaker = new LineBreaker(paragraph)
  const starts = new Set([0])
  for (let next = breaker.nextBreak(); next; next = breaker.nextBreak()) starts.add(next.position)
  return grouped(letters, (_, { index }) => !starts.has(index))
}

function wrapped(words: Letter[][], { width, widthOf }: Room): Letter[][] {
  const measure = (letters: Letter[]): number => widthOf(piecesOf(letters))
  const parts = words.flatMap((word) =>
    measure(trimmed(word)) > width ? word.map((letter) => [letter]) : [word],
  )
  const lines: Letter[][] = [[]]
  let used = 0
  for (const part of parts) {
    if (used > 0 && used + measure(trimmed(part)) > width) {
      lines.push([])
      used = 0
    }
    lines.at(-1)?.push(...part)
    used += measure(part)
  }
  return lines.map(trimmed)
}

function trimmed(letters: Letter[]): Letter[] {
  return letters.slice(0, letters.findLastIndex(({ text }) => text !== ' ') + 1)
}

function piecesOf(letters: Letter[]): Piece[] {
  const runs = grouped(
    letters,
    (one, other) =>
      one.font === other.font && one.level === other.level && one.turnedAs === other.turnedAs,
  ).map((run) => {
    const [{ font, level, turnedAs }] = run
    const texts = run.map(({ text }) => text)
    // Such as punctuation among Hebrew words, or Arabic digits, which run from left to right.
    if ((level % 2 === 1) !== Boolean(turnedAs)) texts.reverse()
    return { text: texts.join(''), font, level }
  })
  return inVisualOrder(runs)
}

/** Rule L2 of the Unicode Bidirectional Algorithm. */
function inVisualOrder<Run extends { level: number }>(runs: Run[]): Run[] {
  let order = runs
  for (let least = Math.max(0, ...runs.map(({ level }) => level)); least > 0; least--) {
    order = grouped(order, (one, other) => Math.min(one.level, other.level) >= least).flatMap(
      (group) => group.reverse(),
    )
  }
  return order
}

function grouped<Item>(
  items: Item[],
  goesOn: (previous: Item, item: Item) => boolean,
): [Item, ...Item[]][] {
  const groups: [Item, ...Item[]][] = []
  for (const item of items) {
    const group = groups.at(-1)
    const previous = group?.at(-1)
    if (group && previous && goesOn(previous, item)) group.push(item)
    else groups.push([item])
  }
  return groups
}
