import { createHash } from 'node:crypto'
import type { Locale } from 'adminjs'
import type { Request, RequestHandler } from 'express'
import type { Translations } from '../../src/schema/declarations/define-config.js'
import type { Language } from '../protocol/protocol.js'
import { capitalised, entryIn, LANGUAGE_COOKIE, type Entries } from './catalogue.js'
import { loadCatalogues, shippedLanguages } from './load.js'
import { sentenceTranslator } from './sentences.js'

export interface OfferedLanguage extends Language {
  /** Hands the catalogue to the screens. Its name has a hash of its content. */
  script?: { name: string; text: string }
  translate(text: string): string
}

/** The language of one request, and those that the reader could choose. */
export interface Speech {
  language: OfferedLanguage
  languages: Language[]
}

const YEAR_MS = 365 * 24 * 3600 * 1000
const MARK = 'machine-translated'
/** AdminJS names Ukrainian by its country. */
const TAGS: Record<string, string> = { ua: 'uk' }

export function offeredLanguages(
  own: Translations,
  ofAdminJs?: Record<string, Entries>,
): OfferedLanguage[] {
  return [...loadCatalogues(own, ofAdminJs)].map(([code, catalogue]) => {
    const name = capitalised(
      new Intl.DisplayNames(code, { type: 'language' }).of(TAGS[code] ?? code) ?? code,
    )
    const mark = shippedLanguages().includes(code) && entryIn(catalogue.server, MARK)
    const text = `globalThis.duebookCatalogue = JSON.parse(${JSON.stringify(JSON.stringify(catalogue))})`
    const hash = createHash('sha256').update(text).digest('hex').slice(0, 12)
    const isEmpty = Object.keys(catalogue.server).length === 0
    return {
      code,
      name: mark ? `${name} (${mark})` : name,
      script: isEmpty ? undefined : { name: `${code}-${hash}.js`, text },
      translate: sentenceTranslator(catalogue.server, code),
    }
  })
}

/**
 * A link's `?language=` comes first and is remembered, then the cookie, then the browser's list.
 * AdminJS's `language` outranks that list, unless `localeDetection` is on.
 */
export function speechFor(
  all: OfferedLanguage[],
  request: Request,
  rootPath: string,
  { language: usual, availableLanguages, localeDetection }: Partial<Locale>,
): Speech {
  const available = all.filter(({ code }) => code === usual || availableLanguages?.includes(code))
  const offered = availableLanguages && available.length > 0 ? available : all
  const named = (code: unknown): OfferedLanguage | undefined =>
    offered.find((language) => language.code === code)
  const asked = named(request.query.language)
  const options = { path: rootPath || '/', maxAge: YEAR_MS, sameSite: 'lax' } as const
  if (asked) request.res?.cookie(LANGUAGE_COOKIE, asked.code, options)
  const cookie = new RegExp(`(?:^|; )${LANGUAGE_COOKIE}=([\\w-]+)`).exec(
    request.get('cookie') ?? '',
  )
  const codes = [named(usual) ?? [], offered].flat().map(({ code }) => code)
  const preferred = (!usual || localeDetection) && request.acceptsLanguages(codes)
  return {
    language: asked ?? named(cookie?.[1]) ?? named(preferred) ?? named(usual) ?? offered[0]!,
    languages: offered.map(({ code, name }) => ({ code, name })),
  }
}

export function catalogueRoute(offered: OfferedLanguage[]): RequestHandler {
  return (request, response, next) => {
    const script = offered.find((each) => each.script?.name === request.params.name)?.script
    if (!script) return next()
    response.set('Cache-Control', 'private, max-age=31536000, immutable')
    response.type('js').send(script.text)
  }
}
