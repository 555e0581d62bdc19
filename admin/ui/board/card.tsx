import { useEffect, useRef, type ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { FieldView, ModelView, RecordView } from '../../protocol/protocol.js'
import { HostedProperty } from '../adminjs/property.js'
import { pathOfRecord } from '../base/paths.js'
import { t } from '../base/translate.js'
import { Menu, Popover } from '../components/popover.js'
import { detailsAmong } from '../list/brief-row.js'
import { ValueView } from '../values/value-view.js'
import type { Lane, Moves } from './use-moves.js'

interface CardProps {
  model: ModelView
  record: RecordView
  columns: FieldView[]
  lane: Lane
  lanes: Lane[]
  moves: Moves
  onDrag: (record?: RecordView) => void
}

export function Card({ model, record, columns, lane, lanes, moves, onDrag }: CardProps): ReactNode {
  const link = useRef<HTMLAnchorElement>(null)
  const hasArrived = moves.moved?.id === record.id && moves.moved.from !== lane.value
  useEffect(() => {
    // A search draws the cards anew, and its box keeps the focus.
    if (hasArrived && document.activeElement?.matches('body, .board *')) link.current?.focus()
  }, [hasArrived])
  const targets = lanes.filter((to) => moves.mayMove(record, to))
  const others = columns.filter(({ name }) => record.params[name] !== record.title)
  const label = (
    <>
      {t('Move')} <span className="unseen">{record.title}</span>
    </>
  )
  return (
    <li
      draggable={targets.length > 0}
      onDragStart={({ dataTransfer }) => {
        dataTransfer.setData('text/plain', record.title)
        onDrag(record)
      }}
      onDragEnd={() => onDrag()}
    >
      <Link ref={link} className="card-link" draggable={false} to={pathOfRecord(model, record)}>
        {record.title}
      </Link>
      {targets.length > 0 && (
        <Popover label={label} className="button quiet">
          {(close) => (
            <Menu>
              {targets.map((to) => (
                <button
                  key={to.value}
                  type="button"
                  onClick={() => {
                    close()
                    moves.move(record, to)
                  }}
                >
                  {t('Move to “{label}”', { label: to.label })}
                </button>
              ))}
            </Menu>
          )}
        </Popover>
      )}
      <dl>
        {detailsAmong(others, record).map((field) => (
          <div key={field.name}>
            <dt>{field.label}</dt>
            <dd>
              {field.components?.list ? (
                <HostedProperty {...{ model, record, field }} where="list" />
              ) : (
                <ValueView {...{ model: model.name, record, field }} isBrief isPlain />
              )}
            </dd>
          </div>
        ))}
      </dl>
    </li>
  )
}
