import type { ReactNode } from 'react'
import { useNavigate, useSearchParams } from 'react-router-dom'
import { MainLink } from '../actions/extras.js'
import { pathOfRecord, withQuery } from '../base/paths.js'
import { allows } from '../base/state.js'
import { t } from '../base/translate.js'
import { useShortcut } from '../base/use-shortcut.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { lastList } from '../list/last-list.js'
import { HiddenBanner } from './hidden-banner.js'
import { isLockedOut, LockBanner } from './lock-banner.js'
import { RecordActions } from './record-actions.js'
import { RecordBody } from './record-body.js'
import { Badges, Figures } from './record-header.js'
import { Stepper } from './stepper.js'
import { PendingRecord, useRecord, type RecordProps } from './use-record.js'

export function RecordScreen({ model, id }: RecordProps): ReactNode {
  const navigate = useNavigate()
  const [address] = useSearchParams()
  const { record, error } = useRecord({ model, id })
  const canEdit = record && allows(record, 'edit') && !isLockedOut(model, record)
  const editPath = canEdit
    ? withQuery(pathOfRecord(model, record, 'edit'), { tab: address.get('tab') ?? undefined })
    : undefined
  useShortcut('e', editPath ? () => navigate(editPath) : undefined)
  if (!record) return <PendingRecord model={model} error={error} />

  const actions = (
    <>
      {!model.single && <Stepper model={model} id={id} />}
      <RecordActions model={model} record={record} />
      {editPath && (
        <MainLink model={model} action="edit" to={editPath} icon="edit" shortcut="e">
          {t('Edit')}
        </MainLink>
      )}
    </>
  )
  return (
    <Page
      title={model.single ? model.label : record.title}
      help={model.single && model.help}
      trail={model.single ? [] : [lastList(model, address)]}
      badges={<Badges model={model} record={record} />}
      actions={actions}
    >
      {error && <Pending error={error} />}
      <HiddenBanner model={model} record={record} />
      <LockBanner model={model} record={record} />
      <Figures model={model} record={record} />
      <RecordBody {...{ model, record, editPath }} />
    </Page>
  )
}
