import type { ReactNode } from 'react'
import { t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { Popover } from '../components/popover.js'
import { SearchBox } from '../components/search-box.js'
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
