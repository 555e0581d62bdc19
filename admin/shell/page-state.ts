import type { Model } from '../../src/schema/catalog/model.js'
import type { PageView } from '../protocol/page-protocol.js'

export function pageView({ declaration: { header, fieldsets } }: Model): PageView {
  return {
    header,
    fieldsets: fieldsets?.map(({ label, tab, fields, related, look, report }) => ({
      ...{ label, fields, related, look },
      tab: tab === undefined ? undefined : { key: tab.toLowerCase(), label: tab },
      hasReport: report && true,
    })),
  }
}
