import type { ReactNode } from 'react'
import { useNavigate, useSearchParams } from 'react-router-dom'
import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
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
import { HiddenBanner } from './hidden-banner.js'
import { isLockedOut, LockBanner } from './lock-banner.js'
import { WithHistory } from './record-history.js'
import { RelatedList } from './related-list.js'
import { Stepper } from './stepper.js'
import { PendingRecord, useRecord, type RecordProps } from './use-record.js'

const LOCK_ACTIONS = ['lock', 'releaseLock']
const LOCK_FIELDS = ['lockedBy', 'lockedUntil']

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
  const states = model.fields.filter(({ name, choices }) =>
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

function Details({ model, record }: { model: ModelView; record: RecordView }): ReactNode {
  const fields = model.fields.filter(
    ({ name, widget }) => widget !== 'secret' && !(model.lockable && LOCK_FIELDS.includes(name)),
  )
  const ordered = fields.toSorted((one, other) => placeOf(one) - placeOf(other))
  const isWide = ({ name, type }: FieldDescription): boolean =>
    String(record.params[name] ?? '').length > (type === 'json' ? 0 : 80)
  return (
    <dl className="card details">
      {ordered.map((field) => (
        <div key={field.name} className={isWide(field) ? 'wide' : undefined}>
          <dt title={field.help}>{field.label}</dt>
          <dd>
            <ValueView model={model.name} record={record} field={field} />
          </dd>
        </div>
      ))}
    </dl>
  )
}

/** A status stands first and the id last. */
function placeOf({ name, type, choices }: FieldDescription): number {
  if (name === 'id') return 1
  return type !== 'boolean' && choices?.some(({ tone }) => tone) ? -1 : 0
}
