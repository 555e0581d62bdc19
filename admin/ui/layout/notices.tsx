import type { ReactNode } from 'react'
import type { Notice } from '../../protocol.js'
import { Button, IconButton } from '../components/button.js'
import { Icon } from '../components/icon.js'
import { undo } from '../history/undo.js'
import { createStore, useStore } from '../store.js'
import { t } from '../translate.js'

const SHOWN_MS = 6000
const SHOWN_WITH_UNDO_MS = 15_000
const LONGEST_PASSING = 100
const ICONS = { success: 'check', error: 'warning', info: 'info' } as const
const current = createStore<Notice | undefined>(undefined)

/** An error or a long notice stays until it is dismissed or replaced. */
export function notify(notice: Notice | undefined): void {
  if (!notice) return
  current.set(notice)
  if (notice.type === 'error' || notice.message.length > LONGEST_PASSING) return
  setTimeout(
    () => current.get() === notice && current.set(undefined),
    notice.undo ? SHOWN_WITH_UNDO_MS : SHOWN_MS,
  )
}

export function Notices(): ReactNode {
  const notice = useStore(current)
  return (
    <div className="notices" role="status">
      {notice && (
        <div className={`notice ${notice.type}`}>
          <Icon name={ICONS[notice.type]} />
          <p>{notice.message}</p>
          {notice.undo && <UndoButton entry={notice.undo} />}
          <IconButton icon="close" label={t('Dismiss')} onClick={() => current.set(undefined)} />
        </div>
      )}
    </div>
  )
}

function UndoButton({ entry }: { entry: string }): ReactNode {
  const takeBack = async (): Promise<void> => {
    current.set(undefined)
    notify(await undo(entry))
  }
  return (
    <Button kind="quiet" icon="undo" onClick={() => void takeBack()}>
      {t('Undo')}
    </Button>
  )
}
