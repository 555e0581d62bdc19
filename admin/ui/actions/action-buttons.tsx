import { useState, type ReactNode } from 'react'
import { Link, useNavigate } from 'react-router-dom'
import type { ActionView } from '../../protocol/protocol.js'
import { post, refusalOf } from '../base/api.js'
import { follow } from '../base/follow.js'
import { notify } from '../base/notify.js'
import { apiUrl } from '../base/paths.js'
import { t } from '../base/translate.js'
import { refresh } from '../base/use-answer.js'
import { GivenIcon } from '../components/given-icon.js'
import { Icon } from '../components/icon.js'
import { Menu, Popover } from '../components/popover.js'
import { ActionDialog, type ActionRequest } from './action-dialog.js'
import { DeleteDialog, DeleteTrigger, type DeleteProps } from './delete-button.js'
import { buttonClass } from './extras.js'

const MOST_BUTTONS = 3

interface ActionButtonsProps {
  actions: ActionView[]
  pathOf: (action: string) => string
  subject?: string
  onFinished?: () => void
  /** How many of the actions are buttons. */
  buttons?: number
  menuLabel?: string
  /** Puts "Delete" at the end of the menu. */
  deletion?: DeleteProps
  /** What stands between the buttons and the menu. */
  children?: ReactNode
}

/** The first few actions are buttons, and the rest go in a menu. */
export function ActionButtons({
  actions,
  pathOf,
  subject,
  onFinished,
  buttons,
  menuLabel = t('More'),
  deletion,
  children,
}: ActionButtonsProps): ReactNode {
  const [request, setRequest] = useState<ActionRequest>()
  const [isBusy, setBusy] = useState(false)
  const [isDeleting, setDeleting] = useState(false)
  const navigate = useNavigate()
  const run = async (path: string): Promise<void> => {
    setBusy(true)
    const answer = await post(path)
    setBusy(false)
    notify(answer.notice)
    refresh()
    if (refusalOf(answer)) return
    onFinished?.()
    if (answer.redirectUrl) follow(answer.redirectUrl, navigate)
  }
  const shown = buttons ?? (actions.length > MOST_BUTTONS ? MOST_BUTTONS - 1 : MOST_BUTTONS)
  const trigger = (action: ActionView, closeMenu?: () => void): ReactNode => {
    const path = pathOf(action.name)
    const look = { className: closeMenu ? undefined : buttonClass(action), title: action.help }
    const face = (
      <>
        <GivenIcon name={action.icon} or={action.download && <Icon name="download" />} />
        {action.label}
      </>
    )
    const open = (): void => {
      closeMenu?.()
      if (action.runsAtOnce && !action.guard) void run(path)
      else setRequest({ action, path, subject })
    }
    if (action.component) {
      return (
        <Link key={action.name} {...look} to={path}>
          {face}
        </Link>
      )
    }
    return action.download ? (
      <a key={action.name} {...look} href={apiUrl(path)} onClick={closeMenu}>
        {face}
      </a>
    ) : (
      <button
        key={action.name}
        {...look}
        type="button"
        aria-disabled={isBusy || undefined}
        onClick={isBusy ? undefined : open}
      >
        {face}
      </button>
    )
  }
  const more = (
    <>
      {menuLabel} <Icon name="down" />
    </>
  )
  return (
    <>
      {actions.slice(0, shown).map((action) => trigger(action))}
      {children}
      {(actions.length > shown || deletion) && (
        <Popover label={more}>
          {(close) => (
            <Menu>
              {actions.slice(shown).map((action) => trigger(action, close))}
              {deletion && (
                <DeleteTrigger
                  {...deletion}
                  isInMenu
                  onAsk={() => {
                    close()
                    setDeleting(true)
                  }}
                />
              )}
            </Menu>
          )}
        </Popover>
      )}
      {deletion && isDeleting && <DeleteDialog {...deletion} onClose={() => setDeleting(false)} />}
      {request && (
        <ActionDialog {...request} onFinished={onFinished} onClose={() => setRequest(undefined)} />
      )}
    </>
  )
}
