import { useEffect, useRef, useState, type ReactNode } from 'react'
import type { FieldDescription } from '../../../src/schema/description.js'
import type { ListAnswer, ModelView } from '../../protocol.js'
import { IconButton } from '../components/button.js'
import { Icon } from '../components/icon.js'
import { Menu, Popover } from '../components/popover.js'
import { t } from '../translate.js'
import { useShortcut } from '../use-shortcut.js'
import { FilterForm } from './filter-form.js'
import { filterInWords, filtersIn, searchPrompt, withFilter, type Conditions } from './filters.js'

interface FilterBarProps {
  model: ModelView
  query: URLSearchParams
  titles?: ListAnswer['filterTitles']
  onQuery: (query: URLSearchParams) => void
  onSearch: (text: string) => void
  /** Stands at the bar's far end. */
  children?: ReactNode
}

export function FilterBar(props: FilterBarProps): ReactNode {
  const { model, query, titles, onQuery, onSearch, children } = props
  const filters = filtersIn(model, query)
  const form = (name: string, field: FieldDescription, close: () => void): ReactNode => (
    <FilterForm
      field={field}
      hides={model.hideWhen.includes(name)}
      start={filters.find((filter) => filter.name === name)?.conditions ?? {}}
      titles={titles?.[name]}
      onApply={(conditions: Conditions) => {
        close()
        onQuery(withFilter(query, name, conditions))
      }}
    />
  )
  const adding = (
    <>
      <Icon name="filter" /> {t('Filter')}
    </>
  )
  return (
    <div className="toolbar">
      {model.searchLabels.length > 0 && (
        <SearchBox prompt={searchPrompt(model)} text={query.get('q') ?? ''} onSearch={onSearch} />
      )}
      <Popover label={adding}>
        {(close) => (
          <FieldMenu model={model}>{(field) => form(field.name, field, close)}</FieldMenu>
        )}
      </Popover>
      {filters.map((filter) => {
        const { name, field } = filter
        const label = field?.label ?? name
        const words = (
          <>
            {name.includes('|') && <i>{t('either')} </i>}
            <b>{label}</b> {filterInWords(filter, titles?.[name])}
          </>
        )
        return (
          <div className="chip" key={name}>
            {field ? (
              <Popover label={words} className="words">
                {(close) => form(name, field, close)}
              </Popover>
            ) : (
              <span>{words}</span>
            )}
            <IconButton
              icon="close"
              label={t('Remove the filter on {label}', { label })}
              onClick={() => onQuery(withFilter(query, name, {}))}
            />
          </div>
        )
      })}
      <div className="buttons far">{children}</div>
    </div>
  )
}

interface FieldMenuProps {
  model: ModelView
  children: (field: FieldDescription) => ReactNode
}

function FieldMenu({ model, children }: FieldMenuProps): ReactNode {
  const [chosen, setChosen] = useState<FieldDescription>()
  if (chosen) return children(chosen)
  return (
    <Menu>
      {[...model.filters, ...model.fields].map(
        (field) =>
          field.filterable && (
            <button key={field.name} type="button" onClick={() => setChosen(field)}>
              {field.label}
            </button>
          ),
      )}
    </Menu>
  )
}

interface SearchBoxProps {
  prompt: string
  text: string
  onSearch: (text: string) => void
}

/** Searches after a pause in the typing, or at once on Enter. */
function SearchBox({ prompt, text, onSearch }: SearchBoxProps): ReactNode {
  const element = useRef<HTMLInputElement>(null)
  const [typed, setTyped] = useState<string>()
  if (typed === text) setTyped(undefined)
  useShortcut('/', () => element.current?.select())
  useEffect(() => {
    if (typed === undefined) return
    const timer = setTimeout(() => onSearch(typed), 200)
    return () => clearTimeout(timer)
  }, [typed, onSearch])
  return (
    <div className="search">
      <Icon name="search" />
      <input
        ref={element}
        type="search"
        aria-label={prompt}
        aria-keyshortcuts="/"
        placeholder={prompt}
        value={typed ?? text}
        onChange={({ target }) => setTyped(target.value)}
        onKeyDown={({ key }) => {
          if (key === 'Enter') onSearch(typed ?? text)
          if (key === 'ArrowDown') document.querySelector<HTMLElement>('.row-link')?.focus()
        }}
      />
      <kbd aria-hidden="true">/</kbd>
    </div>
  )
}
