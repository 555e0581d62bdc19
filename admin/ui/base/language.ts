import { LANGUAGE_COOKIE, type Catalogue } from '../../translations/catalogue.js'

export const language = document.documentElement.lang

/** Set by a script that the page loads first, unless the language is plain English. */
export const catalogue = (globalThis as { duebookCatalogue?: Catalogue }).duebookCatalogue

/** For numbers and dates. */
export const locale = readersLocale()

/** The browser's variant of the language, such as es-MX. In English, other regions keep theirs. */
function readersLocale(): string {
  const baseOf = (tag: string): string => new Intl.Locale(tag).language
  const tags = navigator.languages.filter((tag) => /^[a-z]{2,3}(-[a-z\d]{2,4}){0,2}$/i.test(tag))
  const offered = document.documentElement.dataset.languages?.split(' ').map(baseOf) ?? []
  const [first] = tags
  if (first && language === 'en' && !offered.includes(baseOf(first))) return first
  return tags.find((tag) => baseOf(tag) === baseOf(language)) ?? language
}

export function chooseLanguage(code: string, rootPath: string): void {
  document.cookie = `${LANGUAGE_COOKIE}=${code}; path=${rootPath || '/'}; max-age=31536000; samesite=lax`
  const address = new URL(location.href)
  address.searchParams.delete('language')
  history.replaceState(history.state, '', address)
  location.reload()
}
