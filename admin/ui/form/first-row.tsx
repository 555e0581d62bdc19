import { useState, type ReactNode } from 'react'
import type { Value } from '../../../src/schema/declarations/description.js'
import type { RelatedView } from '../../protocol/protocol.js'
import { findModel } from '../base/state.js'
import { inSentence, t } from '../base/translate.js'
import { Section } from '../components/page.js'
import { Warnings } from '../components/report.js'
import { valuesIn } from '../values/draft.js'
import { Field } from '../values/field.js'
import { changedRows, inlineFieldsOf, newRow, type RowDraft } from './inline-drafts.js'
import { useWarnings } from './use-warnings.js'

interface FirstRowProps {
  related: RelatedView
  rows: RowDraft[]
  onRows: (change: (rows: RowDraft[]) => RowDraft[]) => void
}

/** A related row that is made with a new record, unless it is left untouched. */
export function FirstRow({ related, rows, onRows }: FirstRowProps): ReactNode {
  const model = findModel(related.model)!
  const [blank] = useState(() => newRow({ ...related, inlineFields: related.newFields }))
  const row = rows.find(({ key }) => key === blank.key) ?? blank
  const { values, errors = {} } = row
  const fields = inlineFieldsOf(row.related)
  const warns = model.warns && changedRows([row]).length > 0
  const warnings = useWarnings({ ...model, warns }, undefined, valuesIn(fields, values))
  const set = (name: string, value: Value): void =>
    onRows((all) => [
      ...all.filter(({ key }) => key !== row.key),
      { ...row, values: { ...values, [name]: value }, errors: { ...errors, [name]: undefined } },
    ])
  const general = Object.keys(errors).filter((key) => !fields.some(({ name }) => name === key))
  return (
    <Section title={model.label}>
      <div className="fields">
        <p className="muted">
          {t('Leave this as it is to add no {thing} for now.', { thing: inSentence(model.label) })}
        </p>
        {fields.map((field) => (
          <Field
            key={field.name}
            field={{ ...field, required: false, nullable: true }}
            scope={{ model: model.name, values }}
            value={values[field.name] ?? null}
            error={errors[field.name]}
            onChange={(value) => set(field.name, value)}
          />
        ))}
        {general.length > 0 && (
          <p className="error" tabIndex={-1} aria-invalid>
            {general.map((key) => errors[key]).join(' ')}
          </p>
        )}
        {warns && <Warnings warnings={warnings} />}
      </div>
    </Section>
  )
}
