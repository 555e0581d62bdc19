import type { AdminJSOptions, Locale } from 'adminjs'

type Kind = 'labels' | 'properties' | 'actions' | 'messages' | 'pages'

/** One language's texts by their whole key, such as `resources.Tool.properties.name`. */
export type Texts = Map<string, string>

/** Gives the developer's text for one of AdminJS's keys, a resource's own first. */
export type Words = (kind: Kind, key: string, resourceId?: string) => string | undefined

/** The English ones. A `locale` that is a function has its texts applied by the screens. */
export function wordsOf({ locale }: Pick<AdminJSOptions, 'locale'>): Words {
  return wordsIn(
    typeof locale === 'object' ? new Map(flattened(locale.translations?.en)) : new Map(),
  )
}

export function wordsIn(texts: Texts): Words {
  return (kind, key, resourceId = '') =>
    texts.get(`resources.${resourceId}.${kind}.${key}`) ?? texts.get(`${kind}.${key}`)
}

/** By language. */
export function textsIn({ translations = {} }: Partial<Locale>): Map<string, Texts> {
  return new Map(
    Object.entries(translations).map(([code, block]) => [code, new Map(flattened(block))]),
  )
}

/** AdminJS takes `{ a: { b } }` and `{ 'a.b' }` alike. */
function flattened(block: unknown, prefix = ''): [string, string][] {
  return Object.entries(block ?? {}).flatMap(([name, value]: [string, unknown]) =>
    typeof value === 'string' ? [[prefix + name, value]] : flattened(value, `${prefix}${name}.`),
  )
}
