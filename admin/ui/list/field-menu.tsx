import { useState, type ReactNode } from 'react'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import { fieldsNamed, findModel } from '../base/state.js'
import { t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { Menu } from '../components/popover.js'
import { fieldAt, relatedAsField } from './filters.js'

const MOST_RELATIONS = 3

interface FieldMenuProps {
  model: ModelView
  children: (path: string, field: FieldView) => ReactNode
}

/** Asks for a field, of the model or of a related one, and then shows `children` for it. */
export function FieldMenu({ model, children }: FieldMenuProps): ReactNode {
  const [way, setWay] = useState<string[]>([])
  const [chosen, setChosen] = useState<string>()
  const field = chosen === undefined ? undefined : fieldAt(model, chosen)
  if (chosen && field) return children(chosen, field)

  const relation = fieldAt(model, way.join('.'))
  const here = findModel(relation?.target) ?? model
  const offered = here.filterFields ? fieldsNamed(here, here.filterFields) : here.fields
  // A virtual filter is the work of its own list's hook.
  const own = [...(relation ? [] : here.filters), ...offered].filter(
    ({ filterable, isVirtual }) => filterable && !(relation && isVirtual),
  )
  const further = [...offered, ...here.related.map(relatedAsField)].filter(
    ({ target }) => way.length < MOST_RELATIONS && findModel(target),
  )
  return (
    <Menu key={way.join()}>
      {relation && (
        <button
          type="button"
          className="way-back"
          aria-label={t('Back')}
          onClick={() => setWay(way.slice(0, -1))}
        >
          <Icon name="left" />
          {relation.label}
        </button>
      )}
      {relation?.isList && (
        <button type="button" onClick={() => setChosen(way.join('.'))}>
          {t('Whether there are any')}
        </button>
      )}
      {own.map(({ name, label }) => (
        <button key={name} type="button" onClick={() => setChosen([...way, name].join('.'))}>
          {label}
        </button>
      ))}
      {further.length > 0 && <p className="menu-heading">{t('Fields of related records')}</p>}
      {further.map(({ name, label }) => (
        <button
          key={name}
          type="button"
          className="way-on"
          aria-label={t('Fields of {label}', { label })}
          onClick={() => setWay([...way, name])}
        >
          {label}
          <Icon name="right" />
        </button>
      ))}
    </Menu>
  )
}
