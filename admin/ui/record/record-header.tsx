import type { ReactNode } from 'react'
import type { Choice } from '../../../src/schema/declarations/description.js'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import { Badge } from '../components/badge.js'
import { ValueView } from '../values/value-view.js'
import { Detail, fieldsOnPage, type Shown } from './details.js'

/** With no declaration, each value that has a tone. */
export function Badges({ model, record }: Shown): ReactNode {
  const declared = model.header?.status
  const choiceOf = ({ name, choices }: FieldView): Choice | undefined =>
    choices?.find(({ value }) => value === String(record.params[name]))
  const fields = declared
    ? shownOf(model, declared).filter(({ name }) => record.params[name])
    : fieldsOnPage(model).filter((field) => field.type !== 'boolean' && choiceOf(field)?.tone)
  return fields.map((field) =>
    field.type === 'boolean' ? (
      <Badge key={field.name} tone={choiceOf(field)?.tone ?? 'good'}>
        {field.label}
      </Badge>
    ) : (
      <ValueView key={field.name} model={model.name} record={record} field={field} />
    ),
  )
}

export function Figures({ model, record }: Shown): ReactNode {
  const fields = shownOf(model, model.header?.figures ?? [])
  if (fields.length === 0) return null
  return (
    <dl className="card details key-figures">
      {fields.map((field) => (
        <Detail key={field.name} {...{ model, record, field }} />
      ))}
    </dl>
  )
}

function shownOf(model: ModelView, names: string[]): FieldView[] {
  const fields = fieldsOnPage(model)
  return names.flatMap((name) => fields.filter((field) => field.name === name))
}
