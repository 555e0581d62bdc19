import { Fragment, useState, type ReactNode } from 'react'
import type { ListAnswer, ModelView } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import { IconButton } from '../components/button.js'
import { Popover } from '../components/popover.js'
import { FieldMenu } from './field-menu.js'
import { FilterForm } from './filter-form.js'
import { filterInWords } from './filter-words.js'
import {
  filtersIn,
  ownerOf,
  withAlternative,
  withFilter,
  type Conditions,
  type Filter,
} from './filters.js'

export interface Filtering {
  model: ModelView
  query: URLSearchParams
  titles?: ListAnswer['filterTitles']
  onQuery: (query: URLSearchParams) => void
}

/** One filter, or the alternatives of a group with "or" between them. */
export function FilterChip({
  alternatives,
  ...filtering
}: Filtering & { alternatives: Filter[] }): ReactNode {
  const { query, titles, onQuery } = filtering
  return (
    <div className="chip filter-chip">
      {alternatives.map((filter, index) => {
        const { name, path, field } = filter
        const label = field?.label ?? path
        const words = withBold(filterInWords(filter, titles?.[path]), label)
        return (
          <Fragment key={name}>
            {index > 0 && <i>{t('or')}</i>}
            <div className="alternative">
              {field ? (
                <Popover label={words} className="words">
                  {(close) => <FilterEditor {...filtering} {...{ filter, close }} />}
                </Popover>
              ) : (
                <span className="words">{words}</span>
              )}
              <IconButton
                icon="close"
                label={t('Remove the filter on {label}', { label })}
                onClick={() => onQuery(withFilter(query, name, {}))}
              />
            </div>
          </Fragment>
        )
      })}
    </div>
  )
}

function withBold(sentence: string, label: string): ReactNode {
  const at = sentence.indexOf(label)
  if (at < 0) return sentence
  return (
    <>
      {sentence.slice(0, at)}
      <b>{label}</b>
      {sentence.slice(at + label.length)}
    </>
  )
}

/** A filter's form, which may go on to ask for an alternative. Nothing changes before "Apply". */
export function FilterEditor(props: Filtering & { filter: Filter; close: () => void }): ReactNode {
  const { model, query, titles, onQuery, filter, close } = props
  const [first, setFirst] = useState<Conditions>()
  const finish = (changed: URLSearchParams): void => {
    close()
    onQuery(changed)
  }
  if (!filter.field) return null
  if (!first) {
    return (
      <FilterForm
        model={ownerOf(model, filter.path)}
        field={filter.field}
        hides={model.hideWhen.includes(filter.path)}
        start={filter.conditions}
        titles={titles?.[filter.path]}
        onApply={(conditions) => finish(withFilter(query, filter.name, conditions))}
        onAlternative={setFirst}
      />
    )
  }
  const settled = { ...filter, conditions: first }
  const before = withFilter(query, filter.name, first)
  return (
    <>
      <p className="alternative-to">
        {t('{condition}, or:', { condition: filterInWords(settled, titles?.[filter.path]) })}
      </p>
      <FieldMenu model={model}>
        {(path, field) => (
          <FilterForm
            model={ownerOf(model, path)}
            field={field}
            start={{}}
            onApply={(conditions) =>
              finish(
                withAlternative(before, filtersIn(model, before), settled, { path, conditions }),
              )
            }
          />
        )}
      </FieldMenu>
    </>
  )
}
