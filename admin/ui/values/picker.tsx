import { useEffect, useId, useState, type KeyboardEvent, type ReactNode } from 'react'
import type { RecordView } from '../../protocol/protocol.js'
import { findModel } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { IconButton } from '../components/button.js'
import { Floating } from '../components/floating.js'
import { Icon } from '../components/icon.js'
import type { EditorProps } from './editor-props.js'
import { useCandidates } from './use-candidates.js'

interface PickerProps extends Pick<EditorProps, 'field' | 'control' | 'scope'> {
  chosen: string[]
  /** What the box shows while nobody is searching. */
  title: string
  onPick: (record: RecordView) => void
  onClear?: () => void
}

/** A combobox over the records of a reference's target. */
export function Picker(props: PickerProps): ReactNode {
  const { field, control, scope, chosen, title, onPick, onClear } = props
  const listId = useId()
  const [search, setSearch] = useState<{ text: string; wasTyped: boolean }>()
  const [active, setActive] = useState(0)
  const { records, isLoading, error, loadMore } = useCandidates(field, search?.text, scope)
  const things = inSentence(findModel(field.target)?.pluralLabel ?? field.label)
  const activeId = search && records[active] ? `${listId}-${active}` : undefined
  useEffect(() => {
    if (activeId) document.getElementById(activeId)?.scrollIntoView({ block: 'nearest' })
  }, [activeId])

  const open = (text = '', wasTyped = false): void => {
    setSearch({ text, wasTyped })
    setActive(0)
  }
  const pick = (record: RecordView | undefined): void => {
    if (!record) return
    onPick(record)
    setSearch(undefined)
  }
  const leave = (): void => {
    if (search?.wasTyped && search.text === '') onClear?.()
    setSearch(undefined)
  }
  const steer = (event: KeyboardEvent): void => {
    const { key } = event
    if (key === 'Tab' && search?.text && !isLoading) return pick(records[active])
    if (key === 'ArrowDown' && !search) open()
    else if (!search) return
    else if (key === 'ArrowDown') {
      setActive(Math.max(0, Math.min(active + 1, records.length - 1)))
      if (active + 2 >= records.length) loadMore?.()
    } else if (key === 'ArrowUp') setActive(Math.max(active - 1, 0))
    else if (key === 'Enter') pick(isLoading ? undefined : records[active])
    else if (key === 'Escape') setSearch(undefined)
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  return (
    <div className="picker">
      <input
        {...control}
        role="combobox"
        autoComplete="off"
        aria-autocomplete="list"
        aria-expanded={!!search}
        aria-controls={search && listId}
        aria-activedescendant={activeId}
        placeholder={t('Search {things}', { things })}
        value={search?.wasTyped ? search.text : title}
        onFocus={({ target }) => target.select()}
        onClick={({ currentTarget }) => {
          if (!search) open()
          if (!search?.wasTyped) currentTarget.select()
        }}
        onChange={({ target }) => open(target.value, true)}
        onKeyDown={steer}
        onBlur={leave}
      />
      {onClear && field.nullable && chosen.length > 0 ? (
        <IconButton icon="close" label={t('Clear')} tabIndex={-1} onClick={onClear} />
      ) : (
        <Icon name="down" />
      )}
      {search && (
        <Floating className="options" tabIndex={-1} onMouseDown={(event) => event.preventDefault()}>
          <div id={listId} role="listbox" aria-label={things} aria-busy={isLoading}>
            {records.map((record, index) => (
              <div
                key={record.id}
                id={`${listId}-${index}`}
                role="option"
                aria-selected={index === active}
                onMouseMove={() => setActive(index)}
                onClick={() => pick(record)}
              >
                <span>{record.title}</span>
                {chosen.includes(record.id) && <Icon name="check" />}
              </div>
            ))}
          </div>
          {loadMore && (
            <button type="button" className="link" tabIndex={-1} onClick={loadMore}>
              {t('Show more')}
            </button>
          )}
          {(error || records.length === 0) && (
            <p>{error ?? (isLoading ? t('Searching…') : t('No {things} found', { things }))}</p>
          )}
        </Floating>
      )}
    </div>
  )
}
