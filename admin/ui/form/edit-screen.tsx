import type { ReactNode } from 'react'
import { useNavigate } from 'react-router-dom'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { formatClockTime } from '../base/format.js'
import { notify } from '../base/notify.js'
import { pathOfRecord } from '../base/paths.js'
import { allows } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Page } from '../components/page.js'
import { lastList } from '../list/last-list.js'
import { holderOf, isLockedOut, lockInWords, ReleaseButton } from '../record/lock-banner.js'
import { PendingRecord, useRecord, type RecordProps } from '../record/use-record.js'
import { RecordForm } from './record-form.js'
import { useLock, type Lock } from './use-lock.js'

export function EditScreen({ model, id }: RecordProps): ReactNode {
  const lock = useLock({ model, id })
  // The key makes the form start from the record as it is once the lock is held.
  return <Editing key={String(lock.wasHeld)} {...{ model, id, lock }} />
}

function Editing({ model, id, lock }: RecordProps & { lock: Lock }): ReactNode {
  const navigate = useNavigate()
  const { record, error } = useRecord({ model, id }, lock.isSettled)
  if (!record) return <PendingRecord model={model} error={error} />

  const title = model.single ? model.label : record.title
  const here = { label: title, to: pathOfRecord(model, record) }
  const thing = inSentence(model.label)
  const mayEdit = model.lockable ? model.can.edit : allows(record, 'edit')
  return (
    <Page
      title={t('Edit {thing}', { thing })}
      trail={model.single ? [here] : [lastList(model), here]}
    >
      {!mayEdit && <Callout>{t('You cannot edit this {thing}.', { thing })}</Callout>}
      {mayEdit && model.lockable && <LockStatus {...{ model, record, lock }} />}
      {mayEdit && lock.wasHeld && (
        <RecordForm
          {...{ model, record }}
          cancelPath={here.to}
          onInput={lock.extend}
          onSaved={({ record: saved = record }) => navigate(pathOfRecord(model, saved))}
        />
      )}
    </Page>
  )
}

function LockStatus(props: { model: ModelView; record: RecordView; lock: Lock }): ReactNode {
  const { model, record, lock } = props
  const isOut = isLockedOut(model, record)
  if (holderOf(model, record) && !isOut) {
    const time = formatClockTime(String(record.params.lockedUntil))
    return (
      <Callout icon="lock">
        {t('Only you can change this until {time}. Typing extends the time.', { time })}
      </Callout>
    )
  }
  const actions = (
    <>
      <ReleaseButton model={model} record={record} />
      <Button onClick={() => void lock.take().then(({ notice }) => notify(notice))}>
        {lock.wasHeld ? t('Take the lock again') : t('Take the lock')}
      </Button>
    </>
  )
  const free = lock.wasHeld ? t('Your lock has ended.') : t('The lock is free now.')
  return (
    <Callout tone="warning" icon="lock" actions={actions}>
      {isOut ? lockInWords(props) : free} {lock.wasHeld && t('What you typed is still here.')}
    </Callout>
  )
}
