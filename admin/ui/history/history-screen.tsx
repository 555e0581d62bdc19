import { useState, type ReactNode } from 'react'
import { useSearchParams } from 'react-router-dom'
import { ENTRY_KINDS, type EntryKind } from '../../../src/history/entry.js'
import { Empty, Pending } from '../components/empty.js'
import { Icon } from '../components/icon.js'
import { Page } from '../components/page.js'
import { withQuery } from '../paths.js'
import { state } from '../state.js'
import { t } from '../translate.js'
import { useAnswer } from '../use-answer.js'
import { EntryList } from './entry-list.js'
import { HISTORY } from './undo.js'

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
  const { model = '', kind = '', page = '1', q: firstSearch = '' } = Object.fromEntries(query)
  const [q, setSearch] = useState(firstSearch)
  const { answer, error } = useAnswer(withQuery(HISTORY, { q, model, kind, page }), {
    delayMs: q ? 250 : 0,
  })
  const show = (changes: Record<string, string>): void =>
    setQuery(
      Object.entries({ q, model, kind, ...changes }).filter(([, value]) => value),
      { replace: true },
    )
  const search = (text: string): void => {
    setSearch(text)
    show({ q: text })
  }
  const models = state.models.toSorted((one, other) =>
    one.pluralLabel.localeCompare(other.pluralLabel),
  )
  return (
    <Page title={t('History')} help={t('Who changed what, and when.')}>
      <div className="card">
        <div className="toolbar history-bar">
          <div className="search">
            <Icon name="search" />
            <input
              type="search"
              aria-label={t('Search the history')}
              placeholder={t('Search by record, value or staff member')}
              maxLength={200}
              value={q}
              onChange={({ target }) => search(target.value)}
            />
          </div>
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
