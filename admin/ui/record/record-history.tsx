import { useState, type ReactNode } from 'react'
import { Link, useSearchParams } from 'react-router-dom'
import { recordPath } from '../base/paths.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Empty, Pending } from '../components/empty.js'
import { EntryList } from '../history/entry-list.js'
import type { RecordProps } from './use-record.js'

/** A record's two tabs. The children are its details. */
export function WithHistory({
  model,
  id,
  children,
}: RecordProps & { children: ReactNode }): ReactNode {
  const [query] = useSearchParams()
  const isOpen = query.get('tab') === 'history'
  const others = [...query].filter(([key]) => key !== 'tab')
  const tab = (label: string, isCurrent: boolean, pairs: string[][]): ReactNode => (
    <Link
      replace
      to={{ search: new URLSearchParams(pairs).toString() }}
      aria-current={isCurrent ? 'page' : undefined}
    >
      {label}
    </Link>
  )
  return (
    <>
      <nav className="tabs" aria-label={t('This record')}>
        {tab(t('Details'), !isOpen, others)}
        {tab(t('History'), isOpen, [...others, ['tab', 'history']])}
      </nav>
      {isOpen ? <RecordHistory model={model} id={id} /> : children}
    </>
  )
}

function RecordHistory({ model, id }: RecordProps): ReactNode {
  const [page, setPage] = useState(1)
  const { answer, error } = useAnswer(recordPath(model.name, id, 'history', { page: String(page) }))
  if (error || !answer?.history) return <Pending error={error} />
  return (
    <div className="card">
      <EntryList history={answer.history} here={{ model: model.name, id }} onPage={setPage}>
        <Empty icon="undo" title={t('No changes yet')}>
          <p>{t('Changes that staff make to this record will be listed here.')}</p>
        </Empty>
      </EntryList>
    </div>
  )
}
