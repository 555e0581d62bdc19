import { useState, type ReactNode } from 'react'
import type { FieldDescription, Values } from '../../../src/schema/declarations/description.js'
import type { ModelView } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { PostDialog } from '../runs/post-dialog.js'
import { changesIn, isBlank, newDraft } from '../values/draft.js'
import { Field } from '../values/field.js'
import { question } from '../values/question.js'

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
    ({ editable, type, isVirtual }) => editable === 'always' && type !== 'bytes' && !isVirtual,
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
  const [name, setName] = useState('')
  const [draft, setDraft] = useState<Values>(() => newDraft(fields))
  const field = fields.find((candidate) => candidate.name === name)
  const value = field && changesIn([field], draft, {})[name]
  const choices = fields.map(({ name, label }) => ({ value: name, label }))
  return (
    <PostDialog
      title={t('Edit a field')}
      verb={t('Apply to all')}

      isBlocked={!field}
      body={{ field: name, value }}
      marks={[name]}
      {...{ path, onClose, onDone }}
    >
      {(errors) => (
        <>
          <p className="subject">{subject}</p>
          <Field
            field={question(t('Field to change'), { type: 'enum', choices })}
            value={name}
            onChange={(chosen) => setName(String(chosen ?? ''))}
          />
          {field && (
            <Field
              key={name}
              field={field}
              value={draft[name] ?? null}
              error={errors[name]}
              onChange={(typed) => setDraft({ ...draft, [name]: typed })}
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
        </>
      )}
    </PostDialog>
  )
}
