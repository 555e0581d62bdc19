import type { ReactNode } from 'react'
import { useBeforeUnload, useBlocker } from 'react-router-dom'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Dialog } from '../components/dialog.js'

export function LeaveGuard({ shouldAsk }: { shouldAsk: () => boolean }): ReactNode {
  const blocker = useBlocker(shouldAsk)
  useBeforeUnload((event) => {
    if (shouldAsk()) event.preventDefault()
  })
  if (blocker.state !== 'blocked') return null
  return (
    <Dialog title={t('Leave without saving?')} onClose={() => blocker.reset()}>
      <div className="stack">
        <p>{t('Your changes on this page have not been saved.')}</p>
        <footer>
          <Button onClick={() => blocker.proceed()}>{t('Discard changes')}</Button>
          <Button kind="primary" onClick={() => blocker.reset()}>
            {t('Keep editing')}
          </Button>
        </footer>
      </div>
    </Dialog>
  )
}
