import { useState, type ReactNode } from 'react'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { formatClockTime } from '../base/format.js'
import { sendCommand } from '../base/notify.js'
import { recordPath } from '../base/paths.js'
import { allows, state } from '../base/state.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { PostDialog } from '../runs/post-dialog.js'

interface LockProps {
  model: ModelView
  record: RecordView
}

export function holderOf({ lockable }: ModelView, { params }: RecordView): string | undefined {
  return lockable && params.lockedBy ? String(params.lockedBy) : undefined
}

export function isLockedOut(model: ModelView, record: RecordView): boolean {
  return (holderOf(model, record) ?? state.staff.email) !== state.staff.email
}

export function LockBanner({ model, record }: LockProps): ReactNode {
  if (!holderOf(model, record)) return null
  return (
    <Callout tone="warning" icon="lock" actions={<ReleaseButton model={model} record={record} />}>
      {lockInWords({ model, record })}
    </Callout>
  )
}

export function lockInWords({ model, record }: LockProps): string {
  const holder = holderOf(model, record) ?? ''
  const time = formatClockTime(String(record.params.lockedUntil))
  return isLockedOut(model, record)
    ? t('{holder} is editing this. It is locked until {time}.', { holder, time })
    : t('You are editing this elsewhere. It is locked for others until {time}.', { time })
}

export function ReleaseButton({ model, record }: LockProps): ReactNode {
  const [isAsking, setAsking] = useState(false)
  const holder = holderOf(model, record)
  if (!holder || !allows(record, 'releaseLock')) return null
  const path = recordPath(model.name, record.id, 'releaseLock')
  const release = (): void =>
    isLockedOut(model, record) ? setAsking(true) : sendCommand(path, { ownOnly: true })
  return (
    <>
      <Button onClick={release}>{t('Release lock')}</Button>
      {isAsking && (
        <PostDialog
          title={t('Release this lock?')}
          verb={t('Release lock')}
          isDangerous
          path={path}
          onClose={() => setAsking(false)}
        >
          <p>
            {t(
              '{holder} keeps what they have typed, but cannot save it while someone else edits.',
              {
                holder,
              },
            )}
          </p>
        </PostDialog>
      )}
    </>
  )
}
