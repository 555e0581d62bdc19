import type { Fieldset, Header } from '../../src/schema/declarations/define-page.js'
import type { Report } from '../../src/schema/declarations/report.js'

export interface PageView {
  header?: Header
  fieldsets?: FieldsetView[]
}

export interface FieldsetView extends Pick<Fieldset, 'label' | 'fields' | 'related' | 'look'> {
  /** `key` stands in the address, whatever the language. */
  tab?: { key: string; label: string }
  hasReport?: boolean
}

/** A related list with this many rows may have more. */
export const MOST_COUNTED = 1000

/** A record's `pageParts`. */
export interface PagePartsAnswer {
  /** By related list. One that a developer's hook may narrow is left out. */
  counts: Record<string, number | undefined>
  /** In the order of the fieldsets. */
  reports: (Report | null)[]
}
