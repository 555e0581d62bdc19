import type { ReactNode } from 'react'
import { useNavigate, useSearchParams } from 'react-router-dom'
import { ActionButtons } from '../actions/action-buttons.js'
import { DeleteButton } from '../actions/delete-button.js'
import { MainLink } from '../actions/extras.js'
import { pathOfRecord, recordPath } from '../base/paths.js'
import { allows } from '../base/state.js'
import { t } from '../base/translate.js'
import { useShortcut } from '../base/use-shortcut.js'
import { Pending } from '../components/empty.js'
import { Page } from '../components/page.js'
import { lastList } from '../list/last-list.js'
import { ValueView } from '../values/value-view.js'
import { Details } from './details.js'
import { HiddenBanner } from './hidden-banner.js'
import { isLockedOut, LockBanner } from './lock-banner.js'
import { WithHistory } from './record-history.js'
import { RelatedList } from './related-list.js'
import { Stepper } from './stepper.js'
import { PendingRecord, useRecord, type RecordProps } from './use-record.js'

const LOCK_ACTIONS = ['lock', 'releaseLock']

export function RecordScreen({ model, id }: RecordProps): ReactNode {
  const navigate = useNavigate()
  const [address] = useSearchParams()
  const { record, error } = useRecord({ model, id })
  const canEdit = record && allows(record, 'edit') && !isLockedOut(model, record)
  const editPath = canEdit ? pathOfRecord(model, record, 'edit') : undefined
  useShortcut('e', editPath ? () => navigate(editPath) : undefined)
  if (!record) return <PendingRecord model={model} error={error} />

  const custom = model.actions.filter(
    ({ name, places }) =>
      places.includes('record') && allows(record, name) && !LOCK_ACTIONS.includes(name),
  )
  const states = model.fields.filter(
    ({ name, choices }) =>
      (model.showFields?.includes(name) ?? true) &&
      choices?.some(({ value, tone }) => tone && value === record.params[name]),
  )
  const leave = (): void => navigate(lastList(model).to, { replace: true })
  const actions = (
    <>
      {!model.single && <Stepper model={model} id={id} />}
      <ActionButtons
        actions={custom}
        pathOf={(action) => recordPath(model.name, id, action)}
        subject={record.title}
      />
      {allows(record, 'delete') && (
        <DeleteButton model={model} path={recordPath(model.name, id, 'delete')} onDone={leave} />
      )}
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
      badges={states.map((field) => (
        <ValueView key={field.name} model={model.name} record={record} field={field} />
      ))}
      actions={actions}
    >
      {error && <Pending error={error} />}
      <HiddenBanner model={model} record={record} />
      <LockBanner model={model} record={record} />
      <WithHistory model={model} id={id}>
        <Details model={model} record={record} />
        {model.related.map((related) => (
          <RelatedList key={related.name} {...{ related, record, editPath }} />
        ))}
      </WithHistory>
    </Page>
  )
}
