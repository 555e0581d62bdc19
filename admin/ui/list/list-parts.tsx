import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ListAnswer, ModelView } from '../../protocol.js'
import { Button } from '../components/button.js'
import { Empty } from '../components/empty.js'
import { Pager } from '../components/pager.js'
import { modelPath } from '../paths.js'
import { inSentence, t } from '../translate.js'
import { filtersIn } from './filters.js'

const PAGE_SIZES = [25, 50, 100]

interface NoRecordsProps {
  model: ModelView
  query: URLSearchParams
  onQuery: (query: URLSearchParams) => void
}

export function NoRecords({ model, query, onQuery }: NoRecordsProps): ReactNode {
  const names = { thing: inSentence(model.label), things: inSentence(model.pluralLabel) }
  if (Number(query.get('page')) > 1) {
    const first = new URLSearchParams([...query].filter(([key]) => key !== 'page'))
    return (
      <Empty title={t('The list ends before this page')}>
        <Button onClick={() => onQuery(first)}>{t('Go to the first page')}</Button>
      </Empty>
    )
  }
  if (query.get('q') || query.get('asOf') || filtersIn(model, query).length > 0) {
    return (
      <Empty title={t('No {things} match', names)} icon="search">
        <p>{t('Try other words, or fewer filters.')}</p>
        <Button onClick={() => onQuery(new URLSearchParams())}>
          {t('Show all {things}', names)}
        </Button>
      </Empty>
    )
  }
  return (
    <Empty title={t('No {things} yet', names)}>
      {model.can.create ? (
        <Link className="button" to={modelPath(model.name, 'new')}>
          {t('Add the first {thing}', names)}
        </Link>
      ) : (
        <p>{t('They will be listed here as soon as there are any.')}</p>
      )}
    </Empty>
  )
}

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
