import type { ReactNode } from 'react'
import type { ListAnswer } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import { Pager } from '../components/pager.js'

const PAGE_SIZES = [25, 50, 100]

interface ListFootProps {
  answer: ListAnswer
  onChange: (changes: Record<string, string>) => void
}

export function ListFoot({ answer: { meta, records }, onChange }: ListFootProps): ReactNode {
  const sizes = [...new Set([...PAGE_SIZES, meta.perPage])].sort((one, other) => one - other)
  return (
    <Pager {...meta} shown={records.length} onPage={(page) => onChange({ page: String(page) })}>
      {meta.totalIsEstimate && (
        <button
          type="button"
          className="link"
          onClick={() => onChange({ count: 'exact', page: String(meta.page) })}
        >
          {t('Count exactly')}
        </button>
      )}
      {meta.total > Math.min(...sizes) && (
        <select
          aria-label={t('Rows per page')}
          value={meta.perPage}
          onChange={({ target }) => onChange({ perPage: target.value })}
        >
          {sizes.map((size) => (
            <option key={size} value={size}>
              {t('{size} per page', { size })}
            </option>
          ))}
        </select>
      )}
    </Pager>
  )
}
