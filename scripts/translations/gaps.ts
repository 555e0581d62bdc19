import { entryIn, partNames, type Entries } from '../../admin/translations/catalogue.js'
import { labelsIn } from '../../admin/translations/labels.js'
import { mayName, readPart, type Part } from '../../admin/translations/load.js'
import { application } from '../../server/application.js'
import { shippedSchemaPath } from '../../src/base/paths.js'
import { loadCatalog } from '../../src/opening/load-catalog.js'
import { readSettings } from '../../src/settings/read-settings.js'
import { screenTexts, serverTexts, type Found } from './source-texts.js'

export interface Gaps {
  part: Part
  /** What the file should hold, in order: its translation, or nothing while there is none. */
  wanted: Entries
  lacking: Found[]
  unneeded: string[]
  /** Translations whose parts are not those of the English. */
  unlike: string[]
}

export async function gapsIn(language: string): Promise<Gaps[]> {
  const catalog = await loadCatalog(shippedSchemaPath, application(readSettings({})))
  const labels = labelsIn(catalog)
  const assembled = Object.keys({
    ...readPart('es', 'assembled'),
    ...readPart(language, 'assembled'),
  })
  const elsewhere = new Set([...labels, ...assembled].map(shapeOf))
  const texts: Record<Part, Found[]> = {
    screens: screenTexts(),
    labels: labels.map((label) => [label, 'the schema']),
    server: serverTexts().filter(([text]) => !elsewhere.has(shapeOf(text))),
    assembled: assembled.map((text) => [text, 'the Spanish catalogue']),
  }
  return Object.entries(texts).map(([part, found]) => compare(language, part as Part, found))
}

/** The server's texts are recognised by their words alone, so a renamed variable changes nothing. */
function shapeOf(text: string): string {
  return text.replace(/\{\w+\}/g, '{}')
}

function compare(language: string, part: Part, texts: Found[]): Gaps {
  const entries = readPart(language, part)
  const identify = part === 'screens' ? String : shapeOf
  const keys = new Map(Object.keys(entries).map((english) => [identify(english), english]))
  const wanted: Entries = {}
  const lacking: Found[] = []
  for (const [text, file] of texts) {
    const english = keys.get(identify(text)) ?? text
    keys.set(identify(text), english)
    if (Object.hasOwn(wanted, english)) continue
    wanted[english] = entries[english] === null ? null : (entryIn(entries, english) ?? '')
    if (wanted[english] === '') lacking.push([english, file])
  }
  const unneeded = Object.keys(entries).filter((english) => !Object.hasOwn(wanted, english))
  const unlike = Object.keys(wanted).filter((english) => isUnlike(english, wanted[english]))
  return { part, wanted, lacking, unneeded, unlike }
}

function isUnlike(english: string, translation: string | null | undefined): boolean {
  if (!translation) return false
  const names = partNames(translation)
  return (
    names.some((name) => !mayName(english, name)) ||
    partNames(english).some((name) => !names.includes(name))
  )
}

export function gapsInWords({ part, lacking, unneeded, unlike }: Gaps): string[] {
  return [
    ...lacking.map(([text, file]) => `${part}.json lacks ${JSON.stringify(text)} (${file})`),
    ...unneeded.map((text) => `${part}.json no longer needs ${JSON.stringify(text)}`),
    ...unlike.map((text) => `${part}.json has other {parts} than ${JSON.stringify(text)}`),
  ]
}
