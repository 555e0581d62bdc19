import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ModelView } from '../../protocol/protocol.js'
import { modelPath, withChanges } from '../base/paths.js'
import { inSentence, t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Empty } from '../components/empty.js'
import { filtersIn } from './filters.js'

interface NoRecordsProps {
  model: ModelView
  query: URLSearchParams
  onQuery: (query: URLSearchParams) => void
}

export function NoRecords({ model, query, onQuery }: NoRecordsProps): ReactNode {
  const names = { thing: inSentence(model.label), things: inSentence(model.pluralLabel) }
  if (Number(query.get('page')) > 1) {
    return (
      <Empty title={t('The list ends before this page')}>
        <Button onClick={() => onQuery(withChanges(query, {}))}>{t('Go to the first page')}</Button>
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
