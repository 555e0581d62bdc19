import type { Catalog } from '../../src/schema/catalog/model.js'
import { entryIn, type Entries } from './catalogue.js'
import { labelsIn } from './labels.js'
import { loadCatalogues, readPart, type Part } from './load.js'

/** The schema's labels, then Duebook's own texts, of which the Spanish catalogue has every one. */
export function untranslated(catalog: Catalog, language: string): string[] {
  const catalogue = loadCatalogues({ [language]: {}, ...catalog.translations }).get(language)
  const shown = (part: Part): string[] =>
    Object.entries(readPart('es', part)).flatMap(([english, text]) => (text ? [english] : []))
  const lacking = (texts: string[], entries: Entries = {}): string[] =>
    texts.filter((text) => !entryIn(entries, text))
  return [
    ...new Set([
      ...lacking(labelsIn(catalog), catalogue?.server),
      ...lacking(shown('screens'), catalogue?.screens),
      ...lacking([...shown('server'), ...shown('assembled')], catalogue?.server),
    ]),
  ]
}
