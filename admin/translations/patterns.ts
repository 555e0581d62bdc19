import { PART, type Entries } from './catalogue.js'

/** An entry whose English text has parts. */
export interface Pattern {
  /** The fixed text before, between and after the parts. */
  pieces: string[]
  names: string[]
  translation: string
  /** How often a sentence ends within it. */
  breaks: number
  /** It has so few words that an unrelated text could fit it. */
  isVague: boolean
}

const FEW_LETTERS = 12

/** The most specific come first. */
export function patternsIn(entries: Entries): Pattern[] {
  const length = ({ pieces }: Pattern): number => pieces.join('').length
  return Object.entries(entries)
    .flatMap(([english, translation]): Pattern[] => {
      const pieces = english.split(/\{\w+\}/)
      if (!translation || pieces.length === 1) return []
      const names = [...english.matchAll(PART)].map(([, , name = '']) => name)
      const isSentence = /^\p{Lu}.*\.$/u.test(english)
      const letters = pieces.join('').replace(/\P{L}/gu, '').length
      const breaks = sentenceBreaks(english).length
      return [{ pieces, names, translation, breaks, isVague: !isSentence && letters < FEW_LETTERS }]
    })
    .sort((one, other) => length(other) - length(one))
}

/** What stands in the pattern's parts, or nothing if the text does not fit. */
export function partsOf({ pieces, names }: Pattern, text: string): Map<string, string> | undefined {
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)]
  if (!text.startsWith(first) || !text.endsWith(last)) return undefined
  const parts = new Map<string, string>()
  let start = first.length
  for (const [index, name] of names.entries()) {
    const next = pieces[index + 1] ?? ''
    const end =
      index === names.length - 1 ? text.length - last.length : text.indexOf(next, start + 1)
    if (end <= start) return undefined
    parts.set(name, text.slice(start, end))
    start = end + next.length
  }
  return parts
}

/** The places where a sentence ends and another begins. Quoted text is one piece. */
export function sentenceBreaks(text: string): number[] {
  return [...text.matchAll(/“[^”]*”|"[^"]*"|[.?] (?=\S)/g)]
    .filter(([found]) => found.endsWith(' '))
    .map(({ index }) => index + 1)
}
