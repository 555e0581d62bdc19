import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../src/base/paths.js'
import { Refusal } from '../../src/base/refusal.js'
import type { Translations } from '../../src/schema/declarations/define-config.js'
import { partNames, type Catalogue, type Entries } from './catalogue.js'

/** `assembled` holds texts that the code puts together as it runs, where no script finds them. */
export const PARTS = ['screens', 'labels', 'server', 'assembled'] as const
export type Part = (typeof PARTS)[number]

const FOLDER = join(packageRoot, 'admin', 'translations')

/** By language, English first. The config's entries outrank AdminJS's, and those the shipped ones. */
export function loadCatalogues(
  own: Translations,
  ofAdminJs: Record<string, Entries> = {},
): Map<string, Catalogue> {
  for (const [code, entries] of Object.entries(own)) checkTranslations(code, entries)
  const codes = new Set([
    'en',
    ...shippedLanguages(),
    ...Object.keys(own),
    ...Object.keys(ofAdminJs),
  ])
  return new Map(
    [...codes].map((code) => [
      code,
      catalogueOf(code, { ...ofAdminJs[code], ...filled(own[code]) }),
    ]),
  )
}

export function isLanguageCode(code: string): boolean {
  return /^[a-z]{2,3}(-[A-Z][a-z]{3})?(-[A-Z]{2}|-\d{3})?$/.test(code)
}

function checkTranslations(code: string, entries: unknown): void {
  if (!isLanguageCode(code)) {
    throw new Refusal(`"translations" takes language codes such as fr or pt-BR, not "${code}".`)
  }
  if (typeof entries !== 'object' || entries === null || Array.isArray(entries)) {
    throw new Refusal(`"translations" needs an object of texts for ${code}.`)
  }
  for (const [english, translation] of Object.entries(entries)) {
    const subject = `The ${code} translation of "${english}"`
    if (translation === null) continue
    if (typeof translation !== 'string') throw new Refusal(`${subject} is not a text.`)
    const unknown = partNames(translation).find((name) => !mayName(english, name))
    if (unknown) throw new Refusal(`${subject} has {${unknown}}, which the English lacks.`)
  }
}

/** A noun may choose its form by the `count` that stands before it. */
export function mayName(english: string, part: string): boolean {
  const names = partNames(english)
  return names.includes(part) || (names.length === 0 && part === 'count')
}

export function shippedLanguages(): string[] {
  return readdirSync(FOLDER, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
}

function filled(entries: Entries = {}): Entries {
  return Object.fromEntries(Object.entries(entries).filter(([, translation]) => translation))
}

function catalogueOf(code: string, given: Entries): Catalogue {
  const shipped = (part: Part): Entries =>
    shippedLanguages().includes(code) ? readPart(code, part) : {}
  return {
    screens: { ...shipped('screens'), ...given },
    server: { ...shipped('assembled'), ...shipped('server'), ...shipped('labels'), ...given },
  }
}

export function readPart(code: string, part: Part): Entries {
  return JSON.parse(readFileSync(partPath(code, part), 'utf8')) as Entries
}

export function partPath(code: string, part: Part): string {
  return join(FOLDER, code, `${part}.json`)
}
