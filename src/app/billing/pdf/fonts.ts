import { createRequire } from 'node:module'
import { openSync, type Font } from 'fontkit'

export const UNPRINTABLE = '\uFFFD'

/** A Fontsource package. It comes in slices, and only those that hold a wanted character are read. */
interface Family {
  name: string
  isVariable?: boolean
}

interface Slice {
  id: string
  ranges: [first: number, last: number][]
}

const ARABIC: Family = { name: 'noto-sans-arabic' }
const THAI: Family = { name: 'noto-sans-thai' }
const SIMPLIFIED: Family = { name: 'noto-sans-sc', isVariable: true }
const TRADITIONAL: Family = { name: 'noto-sans-tc', isVariable: true }
const JAPANESE: Family = { name: 'noto-sans-jp', isVariable: true }
const KOREAN: Family = { name: 'noto-sans-kr', isVariable: true }
const EAST_ASIAN = [SIMPLIFIED, JAPANESE, TRADITIONAL, KOREAN]

const require = createRequire(import.meta.url)
const opened = new Map<string, Font>()
const slices = new Map<Family, Slice[]>()

/** DejaVu, which has Latin, Greek, Cyrillic and Hebrew, and gives every line its height. */
export function baseFont(isBold: boolean): Font {
  return open(`dejavu-fonts-ttf/ttf/DejaVuSans${isBold ? '-Bold' : ''}.ttf`)
}

/** For the letters of one text. A letter is a character with its marks, and may have no font. */
export function fontFinder(text: string, isBold: boolean): (letter: string) => Font | undefined {
  const base = baseFont(isBold)
  let eastAsian: Family[] | undefined
  const inFamilies = (families: Family[], letter: string): Font | undefined => {
    for (const family of families) {
      const font = fontIn(family, letter, isBold)
      if (font) return font
    }
    return undefined
  }
  return (letter) => {
    // DejaVu has only part of the script, and letters from two fonts would not join.
    const arabic = /^[\p{sc=Arabic}\u0640]/u.test(letter) && fontIn(ARABIC, letter, isBold)
    if (arabic) return arabic
    if (covers(base, letter)) return base
    eastAsian ??= eastAsianFor(text, isBold)
    return inFamilies([THAI, ...eastAsian, ARABIC], letter)
  }
}

/** The languages draw the characters that they share differently, so a text keeps to one font. */
function eastAsianFor(text: string, isBold: boolean): Family[] {
  if (/[\p{sc=Hiragana}\p{sc=Katakana}]/u.test(text)) return [JAPANESE, ...EAST_ASIAN]
  if (/\p{sc=Hangul}/u.test(text)) return [KOREAN, ...EAST_ASIAN]
  const shared = [...new Set(text.match(/\p{sc=Han}/gu))]
  const whole = EAST_ASIAN.find((family) => shared.every((one) => fontIn(family, one, isBold)))
  return whole ? [whole, ...EAST_ASIAN] : EAST_ASIAN
}

function fontIn(family: Family, letter: string, isBold: boolean): Font | undefined {
  const code = letter.codePointAt(0) ?? 0
  const weight = isBold ? 700 : 400
  for (const { id, ranges } of slicesOf(family)) {
    if (!ranges.some(([first, last]) => first <= code && code <= last)) continue
    const stem = `${packageOf(family)}/files/${family.name}-${id}`
    const font = family.isVariable
      ? open(`${stem}-wght-normal.woff2`, weight)
      : open(`${stem}-${weight}-normal.woff`)
    if (covers(font, letter)) return font
  }
  return undefined
}

function covers(font: Font, letter: string): boolean {
  return [...letter].every(
    (one) => /\p{Join_Control}/u.test(one) || font.hasGlyphForCodePoint(one.codePointAt(0) ?? 0),
  )
}

function packageOf({ name, isVariable }: Family): string {
  return `@fontsource${isVariable ? '-variable' : ''}/${name}`
}

function slicesOf(family: Family): Slice[] {
  const known = slices.get(family)
  if (known) return known
  const table = require(`${packageOf(family)}/unicode.json`) as Record<string, string>
  const read = Object.entries(table).map(([id, ranges]): Slice => ({
    id: id.replace(/[[\]]/g, ''),
    ranges: [...ranges.matchAll(/U\+(\w+)(?:-(\w+))?/g)].map(([, first = '', last = first]) => [
      parseInt(first, 16),
      parseInt(last, 16),
    ]),
  }))
  slices.set(family, read)
  return read
}

/** Kept for the next PDF, since parsing is most of its cost. */
function open(file: string, weight?: number): Font {
  const key = `${file} ${weight}`
  let font = opened.get(key)
  if (font) return font
  font = openSync(require.resolve(file)) as Font
  if (weight) {
    // pdfkit tells fonts by their names, and every weight has that of the thinnest.
    const value = `${font.postscriptName?.replace(/-\w+$/, '')}-${weight}`
    font = Object.defineProperty(font.getVariation({ wght: weight }), 'postscriptName', { value })
  }
  opened.set(key, font)
  return font
}
