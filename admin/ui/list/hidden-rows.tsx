import type { ReactNode } from 'react'
import type { ModelView } from '../../protocol/protocol.js'
import { fieldsNamed } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { filtersIn, withFilter } from './filters.js'

interface ShowHiddenProps {
  model: ModelView
  query: URLSearchParams
  onQuery: (query: URLSearchParams) => void
}

/** A shortcut to the filter that each kind of hidden row needs. */
export function ShowHidden({ model, query, onQuery }: ShowHiddenProps): ReactNode {
  const filtered = hidingFlagsIn(model, query)
  return fieldsNamed(model, model.hideWhen)
    .filter(({ name }) => !filtered.includes(name))
    .map(({ name, label }) => (
      <Button
        key={name}
        kind="quiet"
        onClick={() => onQuery(withFilter(query, name, { '': ['true'] }))}
      >
        {t('Show {state}', { state: inSentence(label) })}
      </Button>
    ))
}

export function hidingFlagsIn(model: ModelView, query: URLSearchParams): string[] {
  const paths = filtersIn(model, query).map(({ path }) => path)
  return model.hideWhen.filter((flag) => paths.includes(flag))
}
