import { useId, type ReactNode } from 'react'
import type { FieldView } from '../../protocol/protocol.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import type { EditorProps } from './editor-props.js'
import { Editor } from './editor.js'

type FieldProps = Omit<EditorProps, 'control'> & { error?: string }

/** An editor with its label, its help and its error. */
export function Field({ error, ...props }: FieldProps): ReactNode {
  const id = useId()
  const { help, required, type, maxLength } = props.field
  const length = typeof props.value === 'string' ? [...props.value].length : 0
  const control = {
    id,
    'aria-describedby': `${id}-notes`,
    'aria-invalid': error ? true : undefined,
    'aria-required': (required && type !== 'boolean') || undefined,
  }
  return (
    <div className="field">
      <FieldLabel field={props.field} htmlFor={id} />
      <div className="control">
        <Editor {...props} control={control} />
        <div id={`${id}-notes`}>
          {error && <p className="error">{error}</p>}
          {help && <p className="help">{help}</p>}
          {type === 'instant' && (
            <p className="help">{t('Time zone: {zone}', { zone: state.timeZone })}</p>
          )}
          {maxLength !== undefined && maxLength >= 20 && length > maxLength * 0.8 && (
            <p className={length > maxLength ? 'error' : 'help'}>
              {t('{length} of {maxLength} characters', { length, maxLength })}
            </p>
          )}
        </div>
      </div>
    </div>
  )
}

interface LabelProps {
  field: FieldView
  id?: string
  htmlFor?: string
}

export function FieldLabel({ field, id, htmlFor }: LabelProps): ReactNode {
  const { label, required, type, hideLabel } = field
  const Text = htmlFor ? 'label' : 'span'
  const isAsked = required && type !== 'boolean' && (htmlFor ?? id)
  return (
    <div className="label">
      <Text {...{ id, htmlFor }} className={hideLabel ? 'unseen' : undefined}>
        {label}
      </Text>
      {isAsked && !hideLabel && <small aria-hidden="true">{t('Required')}</small>}
    </div>
  )
}
