import type { ReactNode } from 'react'
import type { FieldView, ModelView, RecordView } from '../../protocol/protocol.js'
import { HostedLayout } from '../adminjs/hosted.js'
import { HostedProperty } from '../adminjs/property.js'
import { fieldsNamed, layoutOf } from '../base/state.js'
import { ValueView } from '../values/value-view.js'

const LOCK_FIELDS = ['lockedBy', 'lockedUntil']

interface DetailsProps {
  model: ModelView
  record: RecordView
}

export function Details({ model, record }: DetailsProps): ReactNode {
  const layout = layoutOf(model, 'show')
  const detailsOf = (fields: FieldView[]): ReactNode[] =>
    fields
      .filter(({ widget }) => widget !== 'secret')
      .map((field) => <Detail key={field.name} {...{ model, record, field }} />)
  if (!layout) return <dl className="card details">{detailsOf(fieldsInOrder(model))}</dl>
  const draw = (name: string): ReactNode => (
    <dl key={name} className="details">
      {detailsOf(fieldsNamed(model, [name]))}
    </dl>
  )
  return (
    <div className="card laid-out">
      <HostedLayout {...{ layout, draw }} />
    </div>
  )
}

function Detail({ model, record, field }: DetailsProps & { field: FieldView }): ReactNode {
  const { name, type, label, help, hideLabel, components } = field
  const isWide = String(record.params[name] ?? '').length > (type === 'json' ? 0 : 80)
  return (
    <div className={isWide ? 'wide' : undefined}>
      <dt title={help} className={hideLabel ? 'unseen' : undefined}>
        {label}
      </dt>
      <dd>
        {components?.show ? (
          <HostedProperty {...{ model, record, field }} where="show" />
        ) : (
          <ValueView model={model.name} record={record} field={field} />
        )}
      </dd>
    </div>
  )
}

function fieldsInOrder(model: ModelView): FieldView[] {
  const fields = (model.showFields ? fieldsNamed(model, model.showFields) : model.fields).filter(
    ({ name }) => !(model.lockable && LOCK_FIELDS.includes(name)),
  )
  const places = fields.map((field) => model.fields.indexOf(field))
  const isArranged = places.some((place, index) => place < (places[index - 1] ?? 0))
  return isArranged ? fields : fields.toSorted((one, other) => placeOf(one) - placeOf(other))
}

/** Unless a developer has arranged the fields, a status stands first and the id last. */
function placeOf({ name, type, choices }: FieldView): number {
  if (name === 'id') return 1
  return type !== 'boolean' && choices?.some(({ tone }) => tone) ? -1 : 0
}
