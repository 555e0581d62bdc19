import { useId, type ReactNode } from 'react'
import type { FieldView, ModelView } from '../../protocol/protocol.js'
import type { Handed } from '../adminjs/contract.js'
import { HostedProperty } from '../adminjs/property.js'
import { t } from '../base/translate.js'
import { Button, IconButton } from '../components/button.js'
import { Editor } from '../values/editor.js'
import { titlesOf } from '../values/record-values.js'
import { ValueView } from '../values/value-view.js'
import { withRemedy } from './conflicts.js'
import { afterHanding, asEntered, without } from './handed.js'
import { enteredIn, inlineFieldsOf, type RowDraft } from './inline-drafts.js'

interface RowProps {
  model: ModelView
  row: RowDraft
  index: number
  parentId?: string
  onChange: (row: RowDraft) => void
  /** A component may hand over several values in one event. */
  onHand: (change: (row: RowDraft) => RowDraft) => void
}

export function InlineRowView(props: RowProps): ReactNode {
  const { model, row, index, onChange } = props
  const fields = inlineFieldsOf(row.related)
  const name = row.record?.title ?? t('row {number}', { number: index + 1 })
  const general = Object.entries(row.errors ?? {}).flatMap(([key, message]) =>
    message && (row.isRemoved || !fields.some((field) => field.name === key)) ? [message] : [],
  )
  const hasErrors = Object.values(row.errors ?? {}).some(Boolean)
  return (
    <tbody className={hasErrors ? 'invalid' : undefined}>
      <tr>
        {row.isRemoved ? (
          <td colSpan={fields.length} className="removed">
            <span>
              <s>{name}</s> {t('will be removed when you save.')}
            </span>
          </td>
        ) : (
          fields.map((field) => <Cell key={field.name} {...props} field={field} />)
        )}
        <td className="row-end">
          {row.isRemoved ? (
            <Button
              icon="undo"
              autoFocus
              onClick={() => onChange({ ...row, isRemoved: false, errors: {} })}
            >
              {t('Keep')}
            </Button>
          ) : (
            (!row.record || model.can.delete) && (
              <IconButton
                icon="trash"
                label={t('Remove {name}', { name })}
                onClick={() => onChange({ ...row, isRemoved: true, errors: {} })}
              />
            )
          )}
        </td>
      </tr>
      {general.length > 0 && (
        <tr>
          <td colSpan={fields.length + 1} className="wraps">
            <p className="error" tabIndex={-1} aria-invalid>
              {general.join(' ')}
            </p>
          </td>
        </tr>
      )}
    </tbody>
  )
}

function Cell(props: RowProps & { field: FieldView }): ReactNode {
  const { model, row, index, parentId, field, onChange, onHand } = props
  const { record, values, related } = row
  const errorId = useId()
  const error = withRemedy(row.errors?.[field.name], field.name in (row.conflicts ?? {}))
  const isEditable = record
    ? field.editable === 'always' && model.can.edit
    : field.editable !== 'never'
  const label = t('{label}, row {number}', { label: field.label, number: index + 1 })
  if (isEditable && field.components?.edit) {
    const hand = (changes: Handed): void =>
      onHand((last) => {
        const { draft, handed } = afterHanding(enteredIn(last), changes)
        const errors = Object.keys(changes).reduce(without, last.errors ?? {})
        return { ...last, values: draft, handed, errors }
      })
    return (
      <td data-label={field.label}>
        <div role="group" aria-label={label}>
          <HostedProperty
            {...{ model, field, error }}
            where="edit"
            record={asEntered(enteredIn(row), { ...row.errors, [field.name]: error })}
            handed={row.handed}
            onHand={hand}
          />
        </div>
      </td>
    )
  }
  return (
    <td data-label={field.label}>
      <div>
        {isEditable ? (
          <Editor
            field={field}
            value={values[field.name] ?? null}
            onChange={(value) =>
              onChange({
                ...row,
                values: { ...values, [field.name]: value },
                handed: without(row.handed ?? {}, field.name),
                errors: { ...row.errors, [field.name]: undefined },
              })
            }
            control={{ 'aria-label': label, 'aria-invalid': !!error, 'aria-describedby': errorId }}
            titles={record && titlesOf(record, field)}
            scope={{
              model: model.name,
              id: record?.id,
              values: { ...values, [related.via]: parentId ?? null },
            }}
          />
        ) : (
          <p className="fixed">
            {record && <ValueView model={model.name} {...{ record, field }} isBrief isPlain />}
          </p>
        )}
        <p className="error" id={errorId}>
          {error}
        </p>
      </div>
    </td>
  )
}
