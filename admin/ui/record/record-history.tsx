import { useState, type ReactNode } from 'react'
import { recordPath } from '../base/paths.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Empty, Pending } from '../components/empty.js'
import { EntryList } from '../history/entry-list.js'
import type { RecordProps } from './use-record.js'

export function RecordHistory({ model, id }: RecordProps): ReactNode {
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
