import type { ReactNode } from 'react'
import type { Scalar } from '../../../src/schema/declarations/description.js'
import { t } from '../base/translate.js'
import type { EditorProps } from './editor-props.js'

export function BooleanEditor(props: EditorProps<Scalar>): ReactNode {
  const { field, value, onChange, control } = props
  if (!field.nullable) {
    return (
      <input
        {...control}
        type="checkbox"
        checked={value === true}
        onChange={({ target }) => onChange(target.checked)}
      />
    )
  }
  const choices = [
    { value: 'true', label: t('Yes') },
    { value: 'false', label: t('No') },
  ]
  return (
    <ChoiceEditor
      {...props}
      field={{ ...field, choices }}
      onChange={(chosen) => onChange(chosen === null ? null : chosen === 'true')}
    />
  )
}

export function ChoiceEditor({ field, value, onChange, control }: EditorProps<Scalar>): ReactNode {
  const { choices = [], nullable } = field
  const text = String(value ?? '')
  const isUnlisted = text !== '' && !choices.some((choice) => choice.value === text)
  return (
    <select
      {...control}
      className="short"
      value={text}
      onChange={({ target }) => onChange(target.value || null)}
    >
      {(nullable || text === '') && !choices.some((choice) => choice.value === '') && (
        <option value="">{nullable ? t('Not set') : t('Choose…')}</option>
      )}
      {isUnlisted && <option>{text}</option>}
      {choices.map((choice) => (
        <option key={choice.value} value={choice.value}>
          {choice.label}
        </option>
      ))}
    </select>
  )
}

export function ChoicesEditor(props: EditorProps<Scalar[]>): ReactNode {
  const { field, value, onChange, control } = props
  const toggle = (choice: string, isChosen: boolean): void =>
    onChange(isChosen ? [...value, choice] : value.filter((item) => item !== choice))
  return (
    <div className="choices" role="group" aria-label={control['aria-label'] ?? field.label}>
      {field.choices?.map((choice) => (
        <label key={choice.value}>
          <input
            type="checkbox"
            aria-invalid={control['aria-invalid']}
            checked={value.includes(choice.value)}
            onChange={({ target }) => toggle(choice.value, target.checked)}
          />
          {choice.label}
        </label>
      ))}
    </div>
  )
}
