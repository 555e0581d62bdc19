import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ActionExtras } from '../../protocol/adminjs-protocol.js'
import type { ModelView } from '../../protocol/protocol.js'
import { GivenIcon } from '../components/given-icon.js'
import { Icon, type IconName } from '../components/icon.js'

/** The classes of `.button` for the variants of AdminJS's design system. */
const KINDS: Record<string, string | undefined> = {
  primary: 'primary',
  contained: 'primary',
  danger: 'danger',
  success: 'success',
  info: 'info',
  text: 'quiet',
}

/** What AdminJS's options say of one of Duebook's own actions. */
export function extrasOf({ builtIn = {} }: ModelView, action: string): ActionExtras {
  return (Object.hasOwn(builtIn, action) && builtIn[action]) || {}
}

/** False where AdminJS's `isVisible` hides the button of one of Duebook's own actions. */
export function offers(model: ModelView, action: string): boolean {
  return model.builtIn?.[action] !== false
}

export function buttonClass({ variant }: ActionExtras, usual = ''): string {
  return `button ${variant ? (KINDS[variant] ?? '') : usual}`.trim()
}

interface MainLinkProps {
  model: ModelView
  action: string
  to: string
  icon: IconName
  shortcut?: string
  children: ReactNode
}

/** A page's "New" or "Edit". */
export function MainLink(props: MainLinkProps): ReactNode {
  const { model, action, to, icon, shortcut, children } = props
  const extras = extrasOf(model, action)
  return (
    <Link className={buttonClass(extras, 'primary')} to={to} aria-keyshortcuts={shortcut}>
      <GivenIcon name={extras.icon} or={<Icon name={icon} />} />
      {extras.label ?? children}
    </Link>
  )
}
