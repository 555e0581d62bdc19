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
import { Board } from '../board/board.js'
import { BulkBar } from '../bulk/bulk-bar.js'
import { Calendar } from '../calendar/calendar.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { AsOfBanner, AsOfButton } from '../list/as-of.js'
import { ColumnChooser } from '../list/column-chooser.js'
import { FileButtons } from '../list/file-buttons.js'
import { FilterBar } from '../list/filter-bar.js'
import { hidingFlagsIn, ShowHidden } from '../list/hidden-rows.js'
import { useRememberedList } from '../list/last-list.js'
import { layoutIn, LayoutSwitch } from '../list/layouts.js'
import { ListFoot } from '../list/list-foot.js'
import { NoRecords } from '../list/no-records.js'
import { RecordTable } from '../list/record-table.js'
import { SavedFilterBanner, SavedFilterMenu } from '../list/saved-filters.js'
import { SumsRow } from '../list/sums-row.js'
import { useColumns } from '../list/use-columns.js'
import { ViewTabs } from '../list/view-tabs.js'
import { CellEditor } from './cell-editor.js'

export function ListScreen({ model }: { model: ModelView }): ReactNode {
  const navigate = useNavigate()
  const [query, setQuery] = useSearchParams()
  const choice = useColumns(model, query, setQuery)
  const columns = [
    ...new Set([...choice.shown, ...fieldsNamed(model, hidingFlagsIn(model, query))]),
  ]
  const layout = layoutIn(model, query)
  const [titles, onTitles] = useState<ListAnswer['filterTitles']>()
  // Whole records, since the selection's buttons depend on each one's actions.
  const path = modelPath(model.name, 'list', new URLSearchParams(rowsAsked(query)))
  const { answer, error, isLoading } = useAnswer<ListAnswer>(layout === 'table' ? path : undefined)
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
      <LayoutSwitch {...{ model, query }} />
      <ActionButtons
        actions={model.actions.filter(({ places }) => places.includes('resource'))}
        pathOf={(action) => modelPath(model.name, action)}
      />
      <FileButtons {...{ model, query }} columns={choice.shown} />
      {newButton}
    </>
  )
  const Other = { table: undefined, calendar: Calendar, board: Board }[layout]
  const toSave = withChanges(query, { columns: choice.chosen ?? '' })
  return (
    <Page title={model.pluralLabel} help={model.help} actions={actions}>
      <AsOfBanner {...asOf} />
      <SavedFilterBanner {...{ model, query, saved }} onQuery={setQuery} />
      <ViewTabs {...{ model, query }} />
      <div className="card">
        <FilterBar
          {...{ model, query }}
          titles={answer?.filterTitles ?? titles}
          onQuery={setQuery}
          onSearch={(q) => change({ q }, query.has('q'))}
        >
          <ShowHidden {...{ model, query }} onQuery={setQuery} />
          {model.followsClock && <AsOfButton {...asOf} />}
          <SavedFilterMenu {...{ model, saved }} query={toSave} onQuery={setQuery} />
          <ColumnChooser columns={choice} />
        </FilterBar>
        {Other && choice.isKnown ? (
          <Other {...{ model, query, columns, onTitles, CellEditor }} onChange={change} />
        ) : error || !answer || !choice.isKnown ? (
          <Pending error={error} />
        ) : answer.records.length === 0 ? (
          <NoRecords {...{ model, query }} onQuery={setQuery} />
        ) : (
          <>
            <RecordTable
              {...{ model, answer, isLoading, columns }}
              CellEditor={CellEditor}
              foot={<SumsRow {...{ model, columns, query }} hasSelection={canSelect} />}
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

function rowsAsked(query: URLSearchParams): string[][] {
  const pairs = [...query].filter(([key]) => key !== 'columns')
  return query.has('perPage') ? pairs : [...pairs, ['perPage', '25']]
}
