// AdminJS keys its translations by name, and Duebook by English text. This goes from one to the other.
import { locales, type Locale } from 'adminjs'
import { listed } from '../../src/base/words.js'
import type { Catalog } from '../../src/schema/catalog/model.js'
import { resourceIdOf } from '../options/placement.js'
import { textsIn, wordsIn, type Texts } from '../options/words.js'
import type { Entries } from './catalogue.js'
import { isLanguageCode, shippedLanguages } from './load.js'

/** Duebook's texts that stand where these of AdminJS's do. */
const COUNTERPARTS: Record<string, string | undefined> = {
  'buttons.save': 'Save',
  'buttons.cancel': 'Cancel',
  'buttons.filter': 'Filter',
  'buttons.login': 'Sign in',
  'buttons.logout': 'Sign out',
  'labels.dashboard': 'Home',
  'labels.pages': 'Pages',
  'components.Login.loginButton': 'Sign in',
  'components.Login.properties.email': 'Email',
  'components.Login.properties.password': 'Password',
}
const PLACEHOLDER = /\{\{\s*(\w+)\s*\}\}/g

/** Each language that `locale` names, with its entries. */
export function languagesOf(catalog: Catalog, locale: Partial<Locale>): Record<string, Entries> {
  const texts = textsIn(locale)
  const english = new Map([
    ...(textsIn({ translations: locales }).get('en') ?? []),
    ...(texts.get('en') ?? []),
  ])
  const entriesOf = (code: string, own: Texts = new Map()): Entries => ({
    ...Object.fromEntries(
      [...own].flatMap(([key, text]) => entriesByKey(key, text, english, code === 'en')),
    ),
    ...(code !== 'en' && labelEntries(catalog, own)),
  })
  return Object.fromEntries(
    codesIn(locale)
      .filter(isLanguageCode)
      .map((code) => [code, entriesOf(code, texts.get(code))]),
  )
}

function codesIn({
  language,
  availableLanguages = [],
  translations = {},
}: Partial<Locale>): string[] {
  return [...new Set([language ?? [], availableLanguages, Object.keys(translations)].flat())]
}

/** A message or a group's label arrives as its English text, or as its key where it has none. */
function entriesByKey(
  key: string,
  text: string,
  english: Texts,
  isEnglish: boolean,
): [string, string][] {
  const counterpart = COUNTERPARTS[key]
  if (counterpart) return [[counterpart, text]]
  const [, kind, name] = /^(?:resources\.[^.]+\.)?(messages|labels)\.(.+)$/s.exec(key) ?? []
  if (!name || (isEnglish && kind === 'labels')) return []
  const source = isEnglish ? name : (english.get(key) ?? english.get(`${kind}.${name}`) ?? name)
  const isFillable = [...text.matchAll(PLACEHOLDER)].every(([part]) => source.includes(part))
  return isFillable
    ? [[source.replace(PLACEHOLDER, '{$1}'), text.replace(PLACEHOLDER, '{$1}')]]
    : []
}

/** For the sentences that name a model or a field. A label with two translations stays English there. */
function labelEntries({ models }: Catalog, texts: Texts): Entries {
  const words = wordsIn(texts)
  const found = new Map<string, Set<string | undefined>>()
  const note = (label: string, text?: string): unknown =>
    found.set(label, (found.get(label) ?? new Set()).add(text))
  const names: Entries = {}
  for (const model of models.values()) {
    const id = resourceIdOf(model)
    for (const { name, label } of model.fields.values()) note(label, words('properties', name, id))
    const text = words('labels', id, id)
    if (text) Object.assign(names, { [model.label]: text, [model.pluralLabel]: text })
  }
  const agreed = [...found].flatMap(([label, [text, ...others]]) =>
    text && others.length === 0 ? [[label, text] as const] : [],
  )
  return { ...names, ...Object.fromEntries(agreed) }
}

export function localeNotices({ translations }: Catalog, locale: Partial<Locale>): string[] {
  const codes = codesIn(locale)
  const spoken = ['en', ...shippedLanguages(), ...Object.keys(translations)]
  const unspoken = codes.filter((code) => isLanguageCode(code) && !spoken.includes(code))
  const malformed = codes.filter((code) => !isLanguageCode(code)).map((code) => `"${code}"`)
  const others = Object.keys(locale).filter(
    (key) => !['language', 'availableLanguages', 'translations', 'localeDetection'].includes(key),
  )
  return [
    unspoken.length > 0 &&
      `Most of Duebook's own texts stay English in ${listed(unspoken)} until the config's "translations" has them. "duebook translations ${unspoken[0]}" lists them.`,
    malformed.length > 0 &&
      `adminjs.locale takes language codes such as fr or pt-BR, so it leaves out ${listed(malformed)}.`,
    others.length > 0 && `Duebook's own screens do not follow ${listed(others)} of adminjs.locale.`,
  ].filter((notice) => typeof notice === 'string')
}
