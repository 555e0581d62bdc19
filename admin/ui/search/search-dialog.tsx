import { useEffect, useId, useState, type KeyboardEvent, type ReactNode } from 'react'
import { useNavigate } from 'react-router-dom'
import { t } from '../base/translate.js'
import { Dialog } from '../components/dialog.js'
import { pagesFor, recordsFor, type Destination } from './destinations.js'
import { useFindings } from './use-findings.js'
import './search.css'

export function SearchDialog({ onClose }: { onClose: () => void }): ReactNode {
  const navigate = useNavigate()
  const listId = useId()
  const [typed, setTyped] = useState('')
  // By its address, so that findings which come later do not move the choice.
  const [chosen, setChosen] = useState<string>()
  const [isImpatient, setImpatient] = useState(false)
  const text = typed.trim()
  const { findings, isDone, error } = useFindings(text)
  const groups = [pagesFor(text), ...recordsFor(text, findings)].filter(
    ({ destinations }) => destinations.length > 0,
  )
  const all = groups.flatMap(({ destinations }) => destinations)
  const index = Math.max(
    0,
    all.findIndex(({ to }) => to === chosen),
  )
  const active = all[index]
  const activeId = active && `${listId}-${index}`
  useEffect(() => {
    if (activeId) document.getElementById(activeId)?.scrollIntoView({ block: 'nearest' })
  }, [activeId])

  const go = ({ to }: Destination): void => {
    onClose()
    navigate(to)
  }
  // Enter before there was anything to choose takes the best finding once all are in.
  useEffect(() => {
    if (isImpatient && isDone && active) go(active)
  })
  const steer = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (event.nativeEvent.isComposing || (!step && event.key !== 'Enter')) return
    event.preventDefault()
    if (step) setChosen(all.at((index + step) % all.length)?.to)
    else if (active) go(active)
    else setImpatient(true)
  }
  const nothing = all.length === 0 && t('Nothing matches “{text}”.', { text })
  return (
    <Dialog title={t('Search everything')} className="finder" onClose={onClose} closesOutside>
      <div className="field">
        <input
          role="combobox"
          autoComplete="off"
          maxLength={200}
          aria-label={t('Search records and pages')}
          aria-autocomplete="list"
          aria-expanded={all.length > 0}
          aria-controls={listId}
          aria-activedescendant={activeId}
          placeholder={t('Search records and pages')}
          value={typed}
          onChange={({ target }) => {
            setTyped(target.value)
            setChosen(undefined)
            setImpatient(false)
          }}
          onKeyDown={steer}
        />
      </div>
      <div
        id={listId}
        className="options"
        role="listbox"
        aria-label={t('Results')}
        hidden={all.length === 0}
      >
        {groups.map(({ label, destinations }) => (
          <div key={destinations[0]?.to} role="group" aria-label={label}>
            <p aria-hidden="true">{label}</p>
            {destinations.map((destination) => (
              <div
                key={destination.to}
                id={`${listId}-${all.indexOf(destination)}`}
                role="option"
                className={destination.isAside ? 'muted' : undefined}
                aria-selected={destination === active}
                onMouseMove={() => setChosen(destination.to)}
                onClick={() => go(destination)}
              >
                {destination.label}
              </div>
            ))}
          </div>
        ))}
      </div>
      <p className={error ? 'error' : 'help'} role="status">
        {error ??
          (isDone ? nothing || t('Choose with ↑ and ↓, and open with Enter.') : t('Searching…'))}
      </p>
    </Dialog>
  )
}
