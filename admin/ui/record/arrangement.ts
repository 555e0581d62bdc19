// Where each field and related list stands, on a record's page and on its form.
import type { FieldsetView } from '../../protocol/page-protocol.js'
import type { FieldView, ModelView, RelatedView } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'

export interface Group extends Pick<FieldsetView, 'label' | 'look'> {
  fields: FieldView[]
  related: RelatedView[]
  /** Its place among the page's reports. */
  report?: number
  /** It holds what no fieldset names. */
  isRest?: boolean
}

export interface Tab {
  key: string
  label: string
  groups: Group[]
}

interface Contents {
  fields: FieldView[]
  related: RelatedView[]
  hasReports?: boolean
  /** Fields that are shown elsewhere, unless a fieldset names them. */
  elsewhere?: string[]
}

export const FIRST_TAB = 'details'

/** Only the tabs and groups that have some of the contents. */
export function arrange({ fieldsets = [] }: ModelView, contents: Contents): Tab[] {
  const { fields, related, hasReports, elsewhere = [] } = contents
  const placed = new Set<unknown>()
  const take = <Part extends { name: string }>(parts: Part[], names: string[] = []): Part[] => {
    const found = names.flatMap((name) =>
      parts.filter((part) => part.name === name && !placed.has(part)),
    )
    for (const part of found) placed.add(part)
    return found
  }
  const first = { key: FIRST_TAB, label: t('Details') }
  const tabs: Tab[] = [{ ...first, groups: [] }]
  const add = (place: Omit<Tab, 'groups'>, group: Group): void => {
    if (group.fields.length + group.related.length === 0 && group.report === undefined) return
    const tab = tabs.find(({ key }) => key === place.key)
    if (tab) tab.groups.push(group)
    else tabs.push({ ...place, groups: [group] })
  }
  fieldsets.forEach(({ tab = first, label, look, hasReport, ...names }, index) =>
    add(tab, {
      ...{ label, look, report: hasReports && hasReport ? index : undefined },
      fields: take(fields, names.fields),
      related: take(related, names.related),
    }),
  )
  add(fieldsets.some(({ tab }) => tab) ? { key: 'more', label: t('More details') } : first, {
    fields: fields.filter((field) => !placed.has(field) && !elsewhere.includes(field.name)),
    related: related.filter((list) => !placed.has(list)),
    isRest: true,
  })
  return tabs.filter(({ groups }, index) => groups.length > 0 || tabs.length === index + 1)
}
