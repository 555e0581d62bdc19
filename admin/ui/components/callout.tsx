import type { ReactNode } from 'react'
import type { Tone } from '../../../src/schema/declarations/description.js'
import { Icon, type IconName } from './icon.js'

const ICONS = { good: 'check', warning: 'warning', bad: 'warning', neutral: 'info' } as const

interface CalloutProps {
  tone?: Tone
  icon?: IconName
  actions?: ReactNode
  children: ReactNode
}

export function Callout({ tone = 'neutral', icon, actions, children }: CalloutProps): ReactNode {
  return (
    <div className={`callout ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      <Icon name={icon ?? ICONS[tone]} />
      <div className="text">{children}</div>
      {actions && <div className="buttons">{actions}</div>}
    </div>
  )
}
