import { useEffect, useId, useRef, useState, type ChangeEvent, type ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/declarations/description.js'
import type { FieldView } from '../../protocol/protocol.js'
import { t } from '../base/translate.js'
import type { EditorProps } from './editor-props.js'
import { jsonFault } from './json-text.js'
import { COLOR } from './record-values.js'

const KEYBOARDS: Record<string, 'email' | 'url' | 'tel'> = {
  email: 'email',
  url: 'url',
  phone: 'tel',
}

/** Clearing the box of an optional field unsets it. A switch in the box stores empty text. */
export function TextEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const [start] = useState(value)
  const [wasTyped, setTyped] = useState(false)
  const text = String(value ?? '')
  const cleared = start !== '' && (field.nullable || start === null) ? null : ''
  const offersBlank = start === '' || (field as FieldView).takesBlank
  const zonesId = useId()
  const input = {
    autoComplete: 'off',
    ...control,
    value: text,
    placeholder: field.nullable && value === '' ? t('Blank') : control.placeholder,
    onChange({ target }: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>): void {
      setTyped(true)
      onChange(target.value || cleared)
    },
  }
  const isLong = field.widget === 'textarea' || /[\r\n]/.test(String(start))
  return (
    <div className="text-editor">
      {isLong ? (
        <textarea rows={3} {...input} />
      ) : (
        <input inputMode={KEYBOARDS[field.widget ?? '']} {...input} list={zonesId} />
      )}
      {field.widget === 'timeZone' && <TimeZones id={zonesId} />}
      {offersBlank && field.nullable && field.type === 'text' && text === '' && (
        <button
          type="button"
          className="null-switch"
          tabIndex={wasTyped || value === '' ? 0 : -1}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => onChange(value === '' ? null : '')}
        >
          {value === '' ? t('Unset') : t('Store as blank')}
        </button>
      )}
    </div>
  )
}

function TimeZones({ id }: { id: string }): ReactNode {
  return (
    <datalist id={id}>
      {[...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone) => (
        <option key={zone} value={zone} />
      ))}
    </datalist>
  )
}

/** A stored secret never reaches the browser, so an empty box leaves it as it is. */
export function SecretEditor({ value, onChange, control, scope }: EditorProps<Scalar>): ReactNode {
  return (
    <input
      {...control}
      type="password"
      autoComplete="new-password"
      placeholder={scope?.id === undefined ? control.placeholder : t('Leave empty to keep it')}
      value={String(value ?? '')}
      onChange={({ target }) => onChange(target.value || null)}
    />
  )
}

export function ColorEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const text = String(value ?? '')
  const sixDigits = text.length === 4 ? text.replace(/\w/g, '$&$&') : text
  return (
    <div className="color-editor">
      <input
        {...control}
        autoComplete="off"
        spellCheck={false}
        value={text}
        onChange={({ target }) => onChange(target.value || (field.nullable ? null : ''))}
      />
      <input
        type="color"
        aria-label={t('Pick from a palette')}
        value={COLOR.test(text) ? sixDigits.toLowerCase() : '#ffffff'}
        onChange={({ target }) => onChange(target.value)}
      />
    </div>
  )
}

export function JsonEditor({ value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const element = useRef<HTMLTextAreaElement>(null)
  const text = String(value ?? '')
  const fault = text === '' ? undefined : jsonFault(text)
  useEffect(() => element.current?.setCustomValidity(fault ?? ''), [fault])
  return (
    <div>
      <textarea
        {...control}
        ref={element}
        className="code"
        spellCheck={false}
        rows={Math.min(16, Math.max(3, text.split('\n').length))}
        aria-invalid={fault ? true : control['aria-invalid']}
        value={text}
        onChange={({ target }) => onChange(target.value || null)}
      />
      {fault && <p className="error">{fault}</p>}
    </div>
  )
}
