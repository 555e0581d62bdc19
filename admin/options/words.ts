import type { AdminJSOptions } from 'adminjs'

type Kind = 'labels' | 'properties' | 'actions' | 'messages' | 'pages'
type Entries = Partial<Record<Kind, Record<string, unknown>>>

/** Gives the developer's English text for one of AdminJS's keys, a resource's own first. */
export type Words = (kind: Kind, key: string, resourceId?: string) => string | undefined

export function wordsOf({ locale }: Pick<AdminJSOptions, 'locale'>): Words {
  const english = ((typeof locale === 'function' ? undefined : locale?.translations?.en) ??
    {}) as Entries & {
    resources?: Record<string, Entries | undefined>
  }
  return (kind, key, resourceId = '') =>
    [english.resources?.[resourceId], english]
      .map((entries) => entries?.[kind]?.[key])
      .find((text) => typeof text === 'string')
}
