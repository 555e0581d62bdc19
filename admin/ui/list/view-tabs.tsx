import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ModelView } from '../../protocol/protocol.js'
import { listPath } from '../base/paths.js'
import { t } from '../base/translate.js'

type Pair = [key: string, value: string]

/** A view replaces the filters, and keeps the search and the order. */
export function ViewTabs(props: { model: ModelView; query: URLSearchParams }): ReactNode {
  const { model, query } = props
  if (model.views.length === 0) return null
  const isFilter = ([key]: Pair): boolean => key.startsWith('filters.')
  const kept = [...query].filter((pair) => !isFilter(pair) && !['page', 'saved'].includes(pair[0]))
  const inUse = JSON.stringify([...query].filter(isFilter).sort())
  return (
    <nav className="tabs" style={{ flexWrap: 'wrap' }} aria-label={t('Views')}>
      {[{ name: '', label: t('All'), filters: {} }, ...model.views].map((view) => {
        const pairs = Object.entries<string | string[]>(view.filters).flatMap(([name, values]) =>
          [values].flat().map((value): Pair => [`filters.${name}`, value]),
        )
        return (
          <Link
            key={view.name}
            to={listPath(model.name, new URLSearchParams([...kept, ...pairs]))}
            aria-current={JSON.stringify(pairs.toSorted()) === inUse || undefined}
          >
            {view.label}
          </Link>
        )
      })}
    </nav>
  )
}
