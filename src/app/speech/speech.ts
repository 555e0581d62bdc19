// What members read is in their language. Outside `speaking`, as for staff, it is English.
import { AsyncLocalStorage } from 'node:async_hooks'
import { html, sql, type Choice, type Context, type Html, type HtmlPart } from '../../index.js'
import de from './de.json' with { type: 'json' }
import es from './es.json' with { type: 'json' }
import fr from './fr.json' with { type: 'json' }

export const CATALOGUES: Record<string, Record<string, string> | undefined> = { de, es, fr }

/** A region changes only how dates and money are written. */
export const LANGUAGES: Choice[] = [
  { value: 'en', label: 'English' },
  { value: 'en-US', label: 'English, United States' },
  { value: 'de', label: 'Deutsch (maschinell übersetzt)' },
  { value: 'de-CH', label: 'Deutsch, Schweiz (maschinell übersetzt)' },
  { value: 'es', label: 'Español (traducción automática)' },
  { value: 'es-MX', label: 'Español, México (traducción automática)' },
  { value: 'fr', label: 'Français (traduction automatique)' },
  { value: 'fr-CA', label: 'Français, Canada (traduction automatique)' },
]

const PART = /\{(\w+)\}/g
const reader = new AsyncLocalStorage<{ locale: string }>()

export function speaking<Result>(locale: string | null | undefined, work: () => Result): Result {
  return reader.run({ locale: known(locale) ?? 'en' }, work)
}

/** For a request, once it is known whose it is. */
export function speakOn(locale: string | null | undefined): void {
  const present = reader.getStore()
  if (present) present.locale = known(locale) ?? present.locale
}

function known(locale: string | null | undefined): string | undefined {
  return LANGUAGES.find(({ value }) => value === locale)?.value
}

export function currentLocale(): string {
  return reader.getStore()?.locale ?? 'en'
}

/** The member's own, or else the organisation's. */
export async function localeOf(
  { db }: Pick<Context, 'db'>,
  userId?: number,
): Promise<string | undefined> {
  const [found] = await db.query<{ locale: string | null }>(sql`
    SELECT coalesce((SELECT language FROM "User" WHERE id = ${userId}),
      (SELECT language FROM "Organisation" LIMIT 1)) AS locale`)
  return found?.locale ?? undefined
}

/** The English text is its own key. One that the engine has put a number into is known by `{n}`. */
export function t(text: string, parts: Record<string, string | number> = {}): string {
  const [n] = /\d+/.exec(text) ?? []
  const pattern = entryFor(text) ?? (n && entryFor(text.replace(n, '{n}'))?.replace('{n}', n))
  return (pattern || text).replace(PART, (whole, name: string) =>
    Object.hasOwn(parts, name) ? String(parts[name]) : whole,
  )
}

/** The same with parts that are markup. */
export function markup(text: string, parts: Record<string, HtmlPart>): Html {
  const pieces = (entryFor(text) ?? text).split(PART)
  return html`${pieces.map((piece, index) => (index % 2 === 0 ? piece : parts[piece]))}`
}

function entryFor(text: string): string | undefined {
  const entries = CATALOGUES[currentLocale().slice(0, 2)]
  return entries && Object.hasOwn(entries, text) ? entries[text] : undefined
}
