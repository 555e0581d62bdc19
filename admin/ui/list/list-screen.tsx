import { useState, type ReactNode } from 'react'
import { Navigate, useNavigate, useSearchParams } from 'react-router-dom'
import type { SavedFiltersAnswer } from '../../../src/saved-filters/saved-filter.js'
import type { ListAnswer, ModelView } from '../../protocol/protocol.js'
import { ActionButtons } from '../actions/action-buttons.js'
import { MainLink } from '../actions/extras.js'
import { modelPath, recordPath, withChanges } from '../base/paths.js'
import { fieldsNamed } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { useAnswer } from '../base/use-answer.js'
import { useShortcut } from '../base/use-shortcut.js'
import { BulkBar } from '../bulk/bulk-bar.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { AsOfBanner, AsOfButton } from './as-of.js'
import { FileButtons } from './file-buttons.js'
import { FilterBar } from './filter-bar.js'
import { hidingFlagsIn, ShowHidden } from './hidden-rows.js'
import { useRememberedList } from './last-list.js'
import { ListFoot } from './list-foot.js'
import { NoRecords } from './no-records.js'
import { RecordTable } from './record-table.js'
import { SavedFilterBanner, SavedFilterMenu } from './saved-filters.js'
import { ViewTabs } from './view-tabs.js'

export function ListScreen({ model }: { model: ModelView }): ReactNode {
  const navigate = useNavigate()
  const [query, setQuery] = useSearchParams()
  const columns = [...new Set([...model.listFields, ...hidingFlagsIn(model, query)])]
  // Whole records, since the selection's buttons depend on each one's actions.
  const path = modelPath(model.name, 'list', new URLSearchParams(withPageSize(query)))
  const { answer, error, isLoading } = useAnswer<ListAnswer>(path)
  const [selection, setSelection] = useState({ path, ids: [] as string[], isAll: false })
  const { answer: saved } = useAnswer<SavedFiltersAnswer>(modelPath(model.name, 'savedFilters'))
  useRememberedList(model, query)
  const newPath = modelPath(model.name, 'new')
  useShortcut('n', model.can.create ? () => navigate(newPath) : undefined)

  const only = model.single && answer?.records[0]
  if (only) return <Navigate replace to={recordPath(model.name, only.id)} />

  const change = (changes: Record<string, string>, replace = false): void =>
    setQuery(withChanges(query, changes), { replace })
  const asOf = { asOf: query.get('asOf'), onChange: (time: string) => change({ asOf: time }) }
  const select = (ids: string[]): void => setSelection({ path, ids, isAll: false })
  const isAll = selection.isAll && selection.path === path
  const selected =
    answer?.records.filter(
      ({ id }) => isAll || (selection.path === path && selection.ids.includes(id)),
    ) ?? []
  const canSelect =
    model.can.delete ||
    model.can.edit ||
    model.actions.some(({ places }) => places.includes('bulk'))
  const newButton = model.can.create && (
    <MainLink model={model} action="new" to={newPath} icon="plus" shortcut="n">
      {t('New {thing}', { thing: inSentence(model.label) })}
    </MainLink>
  )
  const actions = (
    <>
      <ActionButtons
        actions={model.actions.filter(({ places }) => places.includes('resource'))}
        pathOf={(action) => modelPath(model.name, action)}
      />
      <FileButtons {...{ model, query }} />
      {newButton}
    </>
  )
  return (
    <Page title={model.pluralLabel} help={model.help} actions={actions}>
      <AsOfBanner {...asOf} />
      <SavedFilterBanner {...{ model, query, saved }} onQuery={setQuery} />
      <ViewTabs {...{ model, query }} />
      <div className="card">
        <FilterBar
          {...{ model, query }}
          titles={answer?.filterTitles}
          onQuery={setQuery}
          onSearch={(q) => change({ q }, query.has('q'))}
        >
          <ShowHidden {...{ model, query }} onQuery={setQuery} />
          <AsOfButton {...asOf} />
          <SavedFilterMenu {...{ model, query, saved }} onQuery={setQuery} />
        </FilterBar>
        {error || !answer ? (
          <Pending error={error} />
        ) : answer.records.length === 0 ? (
          <NoRecords {...{ model, query }} onQuery={setQuery} />
        ) : (
          <>
            <RecordTable
              {...{ model, answer, isLoading }}
              columns={fieldsNamed(model, columns)}
              onSort={change}
              listQuery={query}
              selection={
                canSelect ? { ids: selected.map(({ id }) => id), onChange: select } : undefined
              }
            />
            <ListFoot answer={answer} onChange={change} />
          </>
        )}
      </div>
      {answer && (isAll || selected.length > 0) && (
        <BulkBar
          {...{ model, query, isAll }}
          meta={answer.meta}
          records={selected}
          onAll={() => setSelection({ path, ids: [], isAll: true })}
          onClear={() => select([])}
        />
      )}
    </Page>
  )
}

function withPageSize(query: URLSearchParams): string[][] {
  return query.has('perPage') ? [...query] : [...query, ['perPage', '25']]
}
