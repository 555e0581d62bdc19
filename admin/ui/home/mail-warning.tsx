import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'
import { hasRole } from '../../../src/base/roles.js'
import type { DashboardAnswer } from '../../protocol/dashboard-protocol.js'
import { JOBS, OUTBOX, SETTINGS } from '../base/paths.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { Callout } from '../components/callout.js'

export function MailWarning({ mail }: Pick<DashboardAnswer, 'mail'>): ReactNode {
  if (!mail?.message) return null
  const links = {
    settings: <Link to={SETTINGS}>{t('Open the mail settings')}</Link>,
    outbox: <Link to={OUTBOX}>{t('Open the outbox')}</Link>,
    jobs: <Link to={JOBS}>{t('See why')}</Link>,
  }
  const isClosed = mail.page === 'settings' && !hasRole(state.staff, 'admin')
  return (
    <Callout tone="warning" actions={links[isClosed ? 'outbox' : mail.page]}>
      {mail.message}
    </Callout>
  )
}
