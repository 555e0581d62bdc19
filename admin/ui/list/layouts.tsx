import type { ComponentType, ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { FieldView, ListAnswer, ModelView } from '../../protocol/protocol.js'
import { listPath, withChanges } from '../base/paths.js'
import { t } from '../base/translate.js'
import type { CellProps } from './record-table.js'

export type Layout = 'table' | 'calendar' | 'board'

/** What a calendar or a board is given. Both get their records from `list`, so its rules hold. */
export interface LayoutProps {
  model: ModelView
  query: URLSearchParams
  columns: FieldView[]
  CellEditor: ComponentType<CellProps>
  onChange: (changes: Record<string, string>, replace?: boolean) => void
  onTitles: (titles: ListAnswer['filterTitles']) => void
}

export function layoutIn(model: ModelView, query: URLSearchParams): Layout {
  const wanted = query.get('layout')
  return (wanted === 'calendar' || wanted === 'board') && model[wanted] ? wanted : 'table'
}

/** The part of a list's address that decides which records it holds. */
export function narrowingIn(query: URLSearchParams): string[][] {
  const others = ['page', 'perPage', 'count', 'sortBy', 'direction', 'columns', 'layout', 'day']
  return [...query].filter(([key]) => !others.includes(key))
}

export function LayoutSwitch({ model, query }: Pick<LayoutProps, 'model' | 'query'>): ReactNode {
  const labels = {
    table: t('Table'),
    calendar: model.calendar && t('Calendar'),
    board: model.board && t('Board'),
  }
  const offered = Object.entries(labels).filter(([, label]) => label)
  if (offered.length === 1) return null
  return (
    <nav className="layout-switch" aria-label={t('Show as')}>
      {offered.map(([layout, label]) => (
        <Link
          key={layout}
          className="button"
          aria-current={layout === layoutIn(model, query) || undefined}
          to={listPath(
            model.name,
            withChanges(query, { layout: layout === 'table' ? '' : layout }),
          )}
        >
          {label}
        </Link>
      ))}
    </nav>
  )
}
