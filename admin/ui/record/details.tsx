import { useState, type ReactNode } from 'react'
import type { LayoutElement } from '../../protocol/adminjs-protocol.js'
import type { FieldView, ModelView, RecordView } from '../../protocol/protocol.js'
import { HostedLayout } from '../adminjs/hosted.js'
import { HostedProperty } from '../adminjs/property.js'
import { fieldsNamed } from '../base/state.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Section } from '../components/page.js'
import { isBlank } from '../values/draft.js'
import { valueOf } from '../values/record-values.js'
import { ValueView } from '../values/value-view.js'
import type { Group } from './arrangement.js'

const LOCK_FIELDS = ['lockedBy', 'lockedUntil']
/** In cells of the grid, of which a wide value takes many. */
const ROOM = 48
const WIDE = 8

export interface Shown {
  model: ModelView
  record: RecordView
}

export function Details({ group, ...shown }: Shown & { group: Group }): ReactNode {
  const [isWhole, setWhole] = useState(false)
  const { label, look, isRest } = group
  const fields = group.fields.filter((field) => !look || hasValue(shown.record, field))
  const some = isRest && !isWhole ? fitting(shown.record, fields) : fields
  if (fields.length === 0) return null
  const list = (
    <>
      <dl className={`details ${look ?? ''}`}>
        {some.map((field) => (
          <Detail key={field.name} {...shown} field={field} />
        ))}
      </dl>
      {(isWhole || some.length < fields.length) && (
        <div className="add-row">
          <Button kind="quiet" aria-expanded={isWhole} onClick={() => setWhole(!isWhole)}>
            {isWhole
              ? t('Show fewer fields')
              : t('Show all {count} fields', { count: fields.length })}
          </Button>
        </div>
      )}
    </>
  )
  return label ? <Section title={label}>{list}</Section> : <div className="card">{list}</div>
}

/** A developer's AdminJS `layout`. */
export function LaidOut({ layout, ...shown }: Shown & { layout: LayoutElement[] }): ReactNode {
  const draw = (name: string): ReactNode => (
    <dl key={name} className="details">
      {fieldsNamed(shown.model, [name])
        .filter(({ widget }) => widget !== 'secret')
        .map((field) => (
          <Detail key={field.name} {...shown} field={field} />
        ))}
    </dl>
  )
  return (
    <div className="card laid-out">
      <HostedLayout {...{ layout, draw }} />
    </div>
  )
}

export function Detail({ model, record, field }: Shown & { field: FieldView }): ReactNode {
  const { label, help, hideLabel, components } = field
  return (
    <div className={isWide(record, field) ? 'wide' : undefined}>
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

function isWide({ params }: RecordView, { name, type }: FieldView): boolean {
  return String(params[name] ?? '').length > (type === 'json' ? 0 : 80)
}

function hasValue(record: RecordView, field: FieldView): boolean {
  const value = valueOf(record, field)
  return Boolean(field.components?.show) || (!isBlank(value) && value !== '')
}

/** The first fields that fit, and of very many only those that have a value. */
function fitting(record: RecordView, fields: FieldView[]): FieldView[] {
  let taken = 0
  return fields
    .filter((field) => fields.length <= ROOM / 2 || hasValue(record, field))
    .filter((field) => (taken += isWide(record, field) ? WIDE : 1) <= ROOM)
}

export function fieldsOnPage(model: ModelView): FieldView[] {
  const fields = (model.showFields ? fieldsNamed(model, model.showFields) : model.fields).filter(
    ({ name, widget }) => widget !== 'secret' && !(model.lockable && LOCK_FIELDS.includes(name)),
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
