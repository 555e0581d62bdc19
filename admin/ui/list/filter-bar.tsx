import { useEffect, useRef, useState, type ReactNode } from 'react'
import { Icon } from '../components/icon.js'
import { Popover } from '../components/popover.js'
import { t } from '../translate.js'
import { useShortcut } from '../use-shortcut.js'
import { FieldMenu } from './field-menu.js'
import { FilterChip, FilterEditor, type Filtering } from './filter-chip.js'
import { searchPrompt } from './filter-words.js'
import { filtersIn, inGroups } from './filters.js'
import './filters.css'

interface FilterBarProps extends Filtering {
  onSearch: (text: string) => void
  /** Stands at the bar's far end. */
  children?: ReactNode
}

export function FilterBar({ onSearch, children, ...filtering }: FilterBarProps): ReactNode {
  const { model, query } = filtering
  const filters = filtersIn(model, query)
  const adding = (
    <>
      <Icon name="filter" /> {t('Filter')}
    </>
  )
  return (
    <div className="toolbar">
      <SearchBox prompt={searchPrompt(model)} text={query.get('q') ?? ''} onSearch={onSearch} />
      <Popover label={adding}>
        {(close) => (
          <FieldMenu model={model}>
            {(path, field) => {
              const filter = filters.find(({ name }) => name === path) ?? {
                name: path,
                path,
                field,
                conditions: {},
              }
              return <FilterEditor {...filtering} {...{ filter, close }} />
            }}
          </FieldMenu>
        )}
      </Popover>
      {inGroups(filters).map((alternatives) => (
        <FilterChip key={alternatives[0]?.name} {...filtering} alternatives={alternatives} />
      ))}
      <div className="buttons far">{children}</div>
    </div>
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
