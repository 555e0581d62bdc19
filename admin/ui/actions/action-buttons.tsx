import { useState, type ReactNode } from 'react'
import type { ActionView } from '../../protocol/protocol.js'
import { apiUrl } from '../base/paths.js'
import { t } from '../base/translate.js'
import { Icon } from '../components/icon.js'
import { Menu, Popover } from '../components/popover.js'
import { ActionDialog, type ActionRequest } from './action-dialog.js'

const MOST_BUTTONS = 3

interface ActionButtonsProps {
  actions: ActionView[]
  pathOf: (action: string) => string
  subject?: string
  onFinished?: () => void
}

/** The first few actions are buttons, and the rest go in a menu. */
export function ActionButtons({
  actions,
  pathOf,
  subject,
  onFinished,
}: ActionButtonsProps): ReactNode {
  const [request, setRequest] = useState<ActionRequest>()
  const shown = actions.length > MOST_BUTTONS ? MOST_BUTTONS - 1 : MOST_BUTTONS
  const trigger = (action: ActionView, closeMenu?: () => void): ReactNode => {
    const path = pathOf(action.name)
    const look = { className: closeMenu ? undefined : 'button', title: action.help }
    const open = (): void => {
      closeMenu?.()
      setRequest({ action, path, subject })
    }
    return action.download ? (
      <a key={action.name} {...look} href={apiUrl(path)} onClick={closeMenu}>
        <Icon name="download" />
        {action.label}
      </a>
    ) : (
      <button key={action.name} {...look} type="button" onClick={open}>
        {action.label}
      </button>
    )
  }
  const more = (
    <>
      {t('More')} <Icon name="down" />
    </>
  )
  return (
    <>
      {actions.slice(0, shown).map((action) => trigger(action))}
      {actions.length > shown && (
        <Popover label={more}>
          {(close) => <Menu>{actions.slice(shown).map((action) => trigger(action, close))}</Menu>}
        </Popover>
      )}
      {request && (
        <ActionDialog {...request} onFinished={onFinished} onClose={() => setRequest(undefined)} />
      )}
    </>
  )
}
