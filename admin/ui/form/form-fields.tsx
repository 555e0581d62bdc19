import type { ReactNode } from 'react'
import type { FieldDescription } from '../../../src/schema/declarations/description.js'
import type { ModelView, RecordView } from '../../protocol/protocol.js'
import { Field } from '../values/field.js'
import { titlesOf } from '../values/record-values.js'
import { ValueView } from '../values/value-view.js'
import { withRemedy } from './conflicts.js'
import type { Form } from './use-form.js'

interface FormFieldsProps {
  model: ModelView
  record?: RecordView
  form: Form
}

export function FormFields({ model, record, form }: FormFieldsProps): ReactNode {
  const fields = model.fields.filter(
    ({ editable, widget }) =>
      editable === 'always' || (editable === 'onCreate' && !(record && widget === 'secret')),
  )
  if (fields.length === 0) return null
  const scope = { model: model.name, id: record?.id, values: form.draft }
  return (
    <div className="card fields">
      {fields.map((field) =>
        record && field.editable === 'onCreate' ? (
          <div className="field" key={field.name}>
            <div className="label">{field.label}</div>
            <p className="fixed">
              <ValueView model={model.name} record={record} field={field} isPlain />
            </p>
          </div>
        ) : (
          <Field
            key={field.name}
            {...{ field, scope }}
            value={form.draft[field.name] ?? null}
            error={errorOf(form, field)}
            titles={record && titlesOf(record, field)}
            onChange={(value) => form.set(field.name, value)}
          />
        ),
      )}
    </div>
  )
}

function errorOf({ errors, conflicts }: Form, { name }: FieldDescription): string | undefined {
  const ofItem = Object.keys(errors).find((key) => key.startsWith(`${name}.`))
  return withRemedy(errors[name], name in conflicts) ?? (ofItem && errors[ofItem])
}
