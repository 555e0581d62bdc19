import { useId, useState, type ReactNode } from 'react'
import type { FieldDescription, Values } from '../../../src/schema/description.js'
import type { ModelView } from '../../protocol.js'
import { errorsOf } from '../api.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Confirm } from '../components/confirm.js'
import { t } from '../translate.js'
import { changesIn, isBlank, newDraft } from '../values/draft.js'
import { Field } from '../values/field.js'

interface EditProps {
  model: ModelView
  /** The chosen records, in words. */
  subject: string
  path: string
  isLarge: boolean
  onDone: () => void
}

export function EditButton(props: EditProps): ReactNode {
  const [isOpen, setOpen] = useState(false)
  const fields = props.model.fields.filter(
    ({ editable, type }) => editable === 'always' && type !== 'bytes',
  )
  if (fields.length === 0) return null
  return (
    <>
      <Button icon="edit" onClick={() => setOpen(true)}>
        {t('Edit a field')}
      </Button>
      {isOpen && <EditDialog {...props} fields={fields} onClose={() => setOpen(false)} />}
    </>
  )
}

function EditDialog(
  props: EditProps & { fields: FieldDescription[]; onClose: () => void },
): ReactNode {
  const { subject, path, isLarge, fields, onClose, onDone } = props
  const id = useId()
  const [name, setName] = useState('')
  const [draft, setDraft] = useState<Values>(() => newDraft(fields))
  const [error, setError] = useState<string>()
  const field = fields.find((candidate) => candidate.name === name)
  const value = field && changesIn([field], draft, {})[name]
  return (
    <Confirm
      title={t('Edit a field')}
      verb={t('Apply to all')}
      kind="primary"
      isBlocked={!field}
      body={{ field: name, value }}
      onRefused={(answer) => {
        setError(errorsOf(answer)[name])
        return errorsOf(answer)[name] !== undefined
      }}
      {...{ path, onClose, onDone }}
    >
      <p className="subject">{subject}</p>
      <div className="field">
        <div className="label">
          <label htmlFor={id}>{t('Field to change')}</label>
        </div>
        <select
          id={id}
          value={name}
          onChange={({ target }) => {
            setName(target.value)
            setError(undefined)
          }}
        >
          <option value="">{t('Choose…')}</option>
          {fields.map((each) => (
            <option key={each.name} value={each.name}>
              {each.label}
            </option>
          ))}
        </select>
      </div>
      {field && (
        <Field
          key={name}
          {...{ field, error }}
          value={draft[name] ?? null}
          onChange={(typed) => {
            setDraft({ ...draft, [name]: typed })
            setError(undefined)
          }}
        />
      )}
      {field && !field.required && isBlank(value) && (
        <Callout>{t('Left empty, this empties the field on every chosen record.')}</Callout>
      )}
      {field?.isList && !isBlank(value) && (
        <Callout>{t('This replaces what each record has now.')}</Callout>
      )}
      {isLarge && (
        <Callout tone="warning">
          {t('So many are changed by a job, which cannot be undone.')}
        </Callout>
      )}
    </Confirm>
  )
}
