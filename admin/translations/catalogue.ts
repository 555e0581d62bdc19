/** Translations by their English text. `null` marks a text that staff never read. */
export type Entries = Record<string, string | null>

/** In two parts, since a word on a button may need another translation as a label. */
export interface Catalogue {
  screens: Entries
  server: Entries
}

export const LANGUAGE_COOKIE = 'duebook-language'

/** `{name}`, `{*name}` for a part that is translated in turn, or `{name|one|other}`. */
export const PART = /\{(\*?)(\w+)((?:\|[^{}|]*)*)\}/g

const PLURAL_ORDER = ['zero', 'one', 'two', 'few', 'many', 'other']

export function partNames(text: string): string[] {
  return [...new Set([...text.matchAll(PART)].map(([, , name = '']) => name))]
}

export function entryIn(entries: Entries, text: string): string | undefined {
  return (Object.hasOwn(entries, text) && entries[text]) || undefined
}

/** `forms` are in the order of the language's plural categories. The last stands for the rest. */
export function pluralForm(language: string, count: number, forms: string[]): string {
  const rules = new Intl.PluralRules(language)
  const used: string[] = rules.resolvedOptions().pluralCategories
  const place = PLURAL_ORDER.filter((each) => used.includes(each)).indexOf(rules.select(count))
  return forms[place] ?? forms.at(-1) ?? ''
}

/** A label inside a sentence: "Add project", but "Add API key". German keeps its capitals. */
export function lowered(label: string, language: string): string {
  if (/^de\b/.test(language) || !/^\p{Lu}(\p{Ll}|\s)/u.test(label)) return label
  return label.charAt(0).toLowerCase() + label.slice(1)
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}
