// The server speaks English. What it says is recognised here, and said again in another language.
import { capitalised, entryIn, lowered, PART, pluralForm, type Entries } from './catalogue.js'
import { figureIn } from './figures.js'
import { partsOf, patternsIn, sentenceBreaks, type Pattern } from './patterns.js'

interface Reader {
  entries: Entries
  patterns: Pattern[]
  locale: string
  known: Map<string, string | undefined>
}

/** Somebody's own words. */
const QUOTED = /^(“[^”]*”|"[^"]*")$/
const LONGEST = 2000
const MOST_SENTENCES = 3
const MOST_KNOWN = 5000

/** What the entries do not cover stays as it is. */
export function sentenceTranslator(entries: Entries, locale: string): (text: string) => string {
  const reader: Reader = { entries, patterns: patternsIn(entries), locale, known: new Map() }
  return (text) => {
    if (reader.known.size > MOST_KNOWN) reader.known.clear()
    const translation = translated(reader, text)
    if (translation === undefined) return text
    return /^\p{Lu}/u.test(text) ? capitalised(translation) : translation
  }
}

function translated(reader: Reader, text: string): string | undefined {
  if (text.length > LONGEST) return undefined
  if (!reader.known.has(text))
    reader.known.set(text, asWhole(reader, text) ?? bySentence(reader, text))
  return reader.known.get(text)
}

function asWhole(reader: Reader, text: string): string | undefined {
  return (
    (QUOTED.test(text) ? text : undefined) ??
    asEntry(reader, text) ??
    figureIn(reader.locale, text) ??
    asCount(reader, text) ??
    afterLabel(reader, text) ??
    asPattern(reader, text, sentenceBreaks(text).length) ??
    asList(reader, text)
  )
}

function asEntry({ entries, locale }: Reader, text: string): string | undefined {
  const asLabel = entryIn(entries, capitalised(text))
  return entryIn(entries, text) ?? (asLabel && lowered(asLabel, locale))
}

/** "1,200 invoices" */
function asCount(reader: Reader, text: string): string | undefined {
  const [, count = '', noun = ''] = /^([\d,]+) (.+)$/.exec(text) ?? []
  const nouns = asEntry(reader, noun)
  const figure = nouns && figureIn(reader.locale, count)
  return figure && `${figure} ${withPlurals(reader, nouns, count)}`
}

function withPlurals({ locale }: Reader, nouns: string, count: string): string {
  return nouns.replace(PART, (_part, _star, _name, forms: string) => formFor(locale, count, forms))
}

function formFor(locale: string, counted: string, forms: string): string {
  const count = /^\d/.test(counted) ? parseFloat(counted.replaceAll(',', '')) : 1
  return pluralForm(locale, count, forms.split('|').slice(1))
}

/** "Price: Enter a number." What follows a label and is no sentence is somebody's value. */
function afterLabel(reader: Reader, text: string): string | undefined {
  const [, start, rest = ''] = /^([^:.]+): (.+)$/s.exec(text) ?? []
  const label = start && asEntry(reader, start)
  if (!label) return undefined
  return `${label}: ${(rest.endsWith('.') && translated(reader, rest)) || rest}`
}

/** With `breaks`, no part may take in the end of a sentence. */
function asPattern(reader: Reader, text: string, breaks = 0): string | undefined {
  for (const pattern of reader.patterns) {
    const parts = pattern.breaks >= breaks && partsOf(pattern, text)
    if (!parts || [...parts.values()].includes(text)) continue
    const translation = filledIn(reader, pattern, parts)
    if (translation !== undefined) return translation
  }
  return undefined
}

function filledIn(
  reader: Reader,
  pattern: Pattern,
  parts: Map<string, string>,
): string | undefined {
  let hasUnknownPart = false
  const text = pattern.translation.replace(
    PART,
    (_all, star: string, name: string, forms: string) => {
      const part = parts.get(name) ?? ''
      if (forms) return formFor(reader.locale, part, forms)
      const translation = star ? translated(reader, part) : part
      hasUnknownPart ||= translation === undefined
      return translation ?? part
    },
  )
  return hasUnknownPart && pattern.isVague ? undefined : text
}

/** "3 tasks, 1 tag and 2 notes" */
function asList(reader: Reader, text: string): string | undefined {
  const items = text.split(/, | and | or /)
  if (items.length === 1 || text.endsWith('.')) return undefined
  const translations = items.flatMap((item) => translated(reader, item) ?? [])
  if (translations.length < items.length) return undefined
  if (!/ (and|or) /.test(text)) return translations.join(', ')
  const type = text.includes(' or ') ? 'disjunction' : 'conjunction'
  return new Intl.ListFormat(reader.locale, { type }).format(translations)
}

function bySentence(reader: Reader, text: string): string | undefined {
  const breaks = sentenceBreaks(text).slice(0, MOST_SENTENCES)
  const [first] = breaks
  if (first === undefined) return undefined
  const restFrom = (end: number): string | undefined => translated(reader, text.slice(end + 1))
  for (const end of breaks.toReversed()) {
    const start = asWhole(reader, text.slice(0, end))
    if (start) return `${start} ${restFrom(end) ?? text.slice(end + 1)}`
  }
  const rest = restFrom(first)
  return asPattern(reader, text) ?? (rest && `${text.slice(0, first)} ${rest}`)
}
