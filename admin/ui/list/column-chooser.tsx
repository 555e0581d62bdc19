import { useLayoutEffect, useRef, type ReactNode } from 'react'
import { t } from '../base/translate.js'
import { Button, IconButton } from '../components/button.js'
import { Popover } from '../components/popover.js'
import type { Columns } from './use-columns.js'

export function ColumnChooser({ columns }: { columns: Columns }): ReactNode {
  return <Popover label={t('Columns')}>{() => <Choices columns={columns} />}</Popover>
}

function Choices({ columns: { shown, offered, chosen, choose } }: { columns: Columns }): ReactNode {
  const names = shown.map(({ name }) => name)
  const used = useRef<HTMLElement>()
  // An element loses the focus when its row moves.
  useLayoutEffect(() => used.current?.focus(), [chosen])
  const move = (index: number, step: number): void =>
    choose(names.toSpliced(index, 1).toSpliced(index + step, 0, names[index]!))
  const toggle = (name: string): void =>
    choose(names.includes(name) ? names.filter((other) => other !== name) : [...names, name])
  return (
    <div className="column-chooser" onFocus={({ target }) => (used.current = target)}>
      <ul aria-label={t('Columns')}>
        {[...new Set([...shown, ...offered])].map(({ name, label }, index) => (
          <li key={name}>
            <label>
              <input
                type="checkbox"
                checked={index < names.length}
                disabled={index === 0 && names.length === 1}
                onChange={() => toggle(name)}
              />
              {label}
            </label>
            {index < names.length && (
              <>
                <IconButton
                  icon="up"
                  label={t('Move {label} up', { label })}
                  isBusy={index === 0}
                  onClick={() => move(index, -1)}
                />
                <IconButton
                  icon="down"
                  label={t('Move {label} down', { label })}
                  isBusy={index === names.length - 1}
                  onClick={() => move(index, 1)}
                />
              </>
            )}
          </li>
        ))}
      </ul>
      <Button kind="quiet" icon="undo" isBusy={chosen === null} onClick={() => choose(null)}>
        {t('Back to the usual columns')}
      </Button>
    </div>
  )
}
