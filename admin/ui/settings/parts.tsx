import type { ReactNode } from 'react'
import { t } from '../base/translate.js'
import { Callout } from '../components/callout.js'
import { Field } from '../values/field.js'
import { question } from '../values/question.js'
import type { Asked, SettingsForm } from './use-settings-form.js'

interface SettingProps extends Asked {
  form: SettingsForm
  /** The environment's variable that sets it. */
  fixedBy?: string
}

export function Setting({ form, fixedBy, ...field }: SettingProps): ReactNode {
  const value = form.draft[field.name] ?? ''
  if (fixedBy) {
    return (
      <div className="field">
        <div className="label">{field.label}</div>
        <div className="fixed">
          {value && <p>{value}</p>}
          <p className="help">
            {t('Set by {name} in the server’s environment, so it cannot be changed here.', {
              name: fixedBy,
            })}
          </p>
        </div>
      </div>
    )
  }
  return (
    <Field
      field={question(field.label, field)}
      value={value}
      error={form.errors[field.name]}
      onChange={(changed) => form.set(field.name, changed)}
    />
  )
}

interface FormProps {
  form: SettingsForm
  onSubmit: () => Promise<void>
  buttons: ReactNode
  children: ReactNode
}

export function SettingsFields({ form, onSubmit, buttons, children }: FormProps): ReactNode {
  return (
    <form
      className="fields"
      noValidate
      data-typed={form.isTyped || undefined}
      onSubmit={(event) => {
        event.preventDefault()
        if (!form.isBusy) void onSubmit()
      }}
    >
      {children}
      {form.refusal && <Callout tone="bad">{form.refusal}</Callout>}
      {Object.values(form.errors).some(Boolean) && (
        <p className="error" role="alert">
          {t('Please check what is marked.')}
        </p>
      )}
      {buttons && <div className="buttons">{buttons}</div>}
    </form>
  )
}
