import type { ReactNode } from 'react'
import { useSearchParams } from 'react-router-dom'
import { ENTRY_KINDS, type EntryKind } from '../../../src/history/entry.js'
import { HISTORY, withChanges, withQuery } from '../base/paths.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { Empty, Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { SearchBox } from '../components/search-box.js'
import { EntryList } from './entry-list.js'

const KINDS: Record<EntryKind, string> = {
  add: t('Additions'),
  edit: t('Edits'),
  delete: t('Deletions'),
  restore: t('Restorations'),
  action: t('Actions'),
  undo: t('Undoings'),
  bulk: t('Bulk actions'),
  import: t('Imports'),
  job: t('Jobs'),
}

export function HistoryScreen(): ReactNode {
  const [query, setQuery] = useSearchParams()
  const { model = '', kind = '', page = '1', q = '' } = Object.fromEntries(query)
  const { answer, error } = useAnswer(withQuery(HISTORY, { q, model, kind, page }))
  const show = (changes: Record<string, string>): void =>
    setQuery(withChanges(query, changes), { replace: true })
  const models = state.models.toSorted((one, other) =>
    one.pluralLabel.localeCompare(other.pluralLabel),
  )
  return (
    <Page title={t('History')} help={t('Who changed what, and when.')}>
      <div className="card">
        <div className="toolbar history-bar">
          <SearchBox
            prompt={t('Search by record, value or staff member')}
            text={q}
            onSearch={(text) => show({ q: text })}
          />
          <select
            aria-label={t('Records')}
            value={model}
            onChange={({ target }) => show({ model: target.value })}
          >
            <option value="">{t('All records')}</option>
            {models.map(({ name, pluralLabel }) => (
              <option key={name} value={name}>
                {pluralLabel}
              </option>
            ))}
          </select>
          <select
            aria-label={t('Kind of change')}
            value={kind}
            onChange={({ target }) => show({ kind: target.value })}
          >
            <option value="">{t('All changes')}</option>
            {ENTRY_KINDS.map((each) => (
              <option key={each} value={each}>
                {KINDS[each]}
              </option>
            ))}
          </select>
        </div>
        {error || !answer?.history ? (
          <Pending error={error} />
        ) : (
          <EntryList history={answer.history} onPage={(next) => show({ page: String(next) })}>
            <Empty
              icon="undo"
              title={
                q || model || kind ? t('No change matches') : t('Nothing has been changed yet')
              }
            />
          </EntryList>
        )}
      </div>
    </Page>
  )
}
