import type { ReactNode } from 'react'
import { sendCommand, shownNotice } from '../base/notify.js'
import { HISTORY } from '../base/paths.js'
import { useStore } from '../base/store.js'
import { t } from '../base/translate.js'
import { Button, IconButton } from '../components/button.js'
import { Icon } from '../components/icon.js'

const ICONS = { success: 'check', error: 'warning', info: 'info' } as const

export function Notices(): ReactNode {
  const notice = useStore(shownNotice)
  return (
    <div className="notices" role="status">
      {notice && (
        <div className={`notice ${notice.type}`}>
          <Icon name={ICONS[notice.type]} />
          <p>{notice.message}</p>
          {notice.undo && <UndoButton entry={notice.undo} />}
          <IconButton
            icon="close"
            label={t('Dismiss')}
            onClick={() => shownNotice.set(undefined)}
          />
        </div>
      )}
    </div>
  )
}

function UndoButton({ entry }: { entry: string }): ReactNode {
  const takeBack = (): void => {
    shownNotice.set(undefined)
    sendCommand(HISTORY, { command: 'undo', entry })
  }
  return (
    <Button kind="quiet" icon="undo" onClick={takeBack}>
      {t('Undo')}
    </Button>
  )
}
