import { useEffect, type ReactNode } from 'react'
import { NavLink, useMatch } from 'react-router-dom'
import type { ModelView } from '../../protocol/protocol.js'
import { listPath, withinApp } from '../base/paths.js'
import { findModel, state } from '../base/state.js'
import { createStore, useStore } from '../base/store.js'
import { GivenIcon } from '../components/given-icon.js'
import { Icon } from '../components/icon.js'

const KEY = 'duebook-areas'
/** Until staff choose, the first areas are open, up to this many links. */
const OPEN_LINKS = 12

const areas = state.areas
  .map(({ label, icon, models }) => ({
    label,
    icon,
    names: models,
    models: models.flatMap((name) => findModel(name) ?? []).filter(({ inSidebar }) => inSidebar),
  }))
  .filter(({ models }) => models.length > 0)
const shown = createStore<Record<string, boolean>>({ ...openAtFirst(), ...remembered() })

export function AreaGroups({ onNavigate }: { onNavigate?: () => void }): ReactNode {
  const isOpen = useStore(shown)
  const model = useMatch('/resources/:model/*')?.params.model
  const current = areas.find(({ names }) => names.includes(model ?? ''))?.label
  // An area that opened by itself closes again when staff leave it.
  useEffect(() => {
    if (current === undefined || shown.get()[current]) return
    shown.set({ ...shown.get(), [current]: true })
    return () => shown.set({ ...shown.get(), [current]: remembered()[current] === true })
  }, [current])
  return areas.map(({ label, icon, models }) => {
    const lines = models.map((each) => <Line key={each.name} model={each} onClick={onNavigate} />)
    if (!label)
      return (
        <div key="" className="ungrouped">
          {lines}
        </div>
      )
    return (
      <details key={label} open={isOpen[label] === true}>
        <summary
          className="area"
          onClick={(event) => {
            event.preventDefault()
            choose(label, !isOpen[label])
          }}
        >
          <span>
            <GivenIcon name={icon} />
            {label}
          </span>
          <Icon name={isOpen[label] ? 'down' : 'right'} />
        </summary>
        {lines}
      </details>
    )
  })
}

function Line({ model, onClick }: { model: ModelView; onClick?: () => void }): ReactNode {
  const { name, href, single, label, pluralLabel } = model
  const to = href ? withinApp(href) : listPath(name)
  const text = single ? label : pluralLabel
  if (!/^\/(resources|pages)\//.test(to)) return <a href={href}>{text}</a>
  return (
    <NavLink to={to} onClick={onClick}>
      {text}
    </NavLink>
  )
}

function openAtFirst(): Record<string, boolean> {
  const linksUpTo = (index: number): number =>
    areas.slice(0, index + 1).flatMap(({ models }) => models).length
  return Object.fromEntries(
    areas.map(({ label }, index) => [label, index === 0 || linksUpTo(index) <= OPEN_LINKS]),
  )
}

function remembered(): Record<string, boolean> {
  try {
    return { ...(JSON.parse(localStorage.getItem(KEY) ?? '{}') as object) }
  } catch {
    return {}
  }
}

function choose(label: string, isOpen: boolean): void {
  shown.set({ ...shown.get(), [label]: isOpen })
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...remembered(), [label]: isOpen }))
  } catch {
    // Storage is blocked, so the choice lasts for this page only.
  }
}
