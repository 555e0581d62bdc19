import type { ReactNode } from 'react'
import { t } from '../base/translate.js'
import { refresh } from '../base/use-answer.js'
import { Button } from './button.js'
import { Callout } from './callout.js'
import { Icon, type IconName } from './icon.js'

interface EmptyProps {
  title: string
  icon?: IconName
  children?: ReactNode
}

export function Empty({ title, icon = 'inbox', children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon name={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  )
}

/** Stands in for an answer that is still on its way, or that failed. */
export function Pending({ error }: { error?: string }): ReactNode {
  if (!error) return <p className="pending">{t('Loading…')}</p>
  return (
    <Callout tone="bad" actions={<Button onClick={refresh}>{t('Try again')}</Button>}>
      {error}
    </Callout>
  )
}
