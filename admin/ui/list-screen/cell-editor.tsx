import { useEffect, useRef, type FormEvent, type ReactNode } from 'react'
import { refusalOf } from '../base/api.js'
import { notify } from '../base/notify.js'
import { recordPath } from '../base/paths.js'
import { t } from '../base/translate.js'
import { refresh, useAnswer } from '../base/use-answer.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Icon } from '../components/icon.js'
import { Popover } from '../components/popover.js'
import { withRemedy } from '../form/conflicts.js'
import { useForm } from '../form/use-form.js'
import { useWarnings } from '../form/use-warnings.js'
import type { CellProps } from '../list/record-table.js'
import { Field } from '../values/field.js'
import { titlesOf } from '../values/record-values.js'

/** The record's form, cut down to one field. */
export function CellEditor(props: CellProps): ReactNode {
  const { record, field } = props
  const label = (
    <span
      role="img"
      aria-label={t('Change {label} of {title}', { label: field.label, title: record.title })}
    >
      <Icon name="edit" />
    </span>
  )
  return (
    <Popover label={label} className="button quiet square">
      {(close) => <Opening {...props} close={close} />}
    </Popover>
  )
}

/** The row may be old by now, and a hook of the list may have reworded its values. */
function Opening(props: CellProps & { close: () => void }): ReactNode {
  const path = recordPath(props.model.name, props.record.id, 'edit', { hidden: 'true' })
  const { answer, error } = useAnswer(path)
  if (answer?.record) return <CellForm {...props} record={answer.record} />
  return (
    <p className="cell-form" role="status">
      {error ?? t('Loading…')}
    </p>
  )
}

function CellForm({ model, record, field, close }: CellProps & { close: () => void }): ReactNode {
  const { name } = field
  const form = useForm(model, record)
  const warnings = useWarnings(model, record.id, form.values)
  const element = useRef<HTMLFormElement>(null)
  useEffect(() => {
    const box = element.current?.querySelector<HTMLElement>('input, select, textarea')
    box?.focus()
    if (box instanceof HTMLInputElement) box.select()
  }, [])
  const save = async (event: FormEvent): Promise<void> => {
    event.preventDefault()
    if (form.isSaving) return
    if (!form.isDirty) return close()
    const answer = await form.save()
    if (refusalOf(answer)) return
    close()
    notify(answer.notice)
    refresh()
  }
  const elsewhere = model.fields.flatMap((other) =>
    other !== field && form.errors[other.name] ? `${other.label}: ${form.errors[other.name]}` : [],
  )
  const problem = elsewhere.join(' ') || (!form.errors[name] && form.refusal)
  return (
    <form
      ref={element}
      className="stack cell-form"
      noValidate
      onSubmit={(event) => void save(event)}
    >
      <Field
        field={field}
        value={form.entered.draft[name] ?? null}
        titles={titlesOf(record, field)}
        error={withRemedy(form.errors[name], name in form.conflicts)}
        onChange={(value) => form.set(name, value)}
      />
      {problem && <Callout tone="bad">{problem}</Callout>}
      {warnings.map((warning) => (
        <Callout key={warning} tone="warning">
          {warning}
        </Callout>
      ))}
      <div className="buttons">
        <Button kind="primary" type="submit" isBusy={form.isSaving}>
          {t('Save')}
        </Button>
        <Button onClick={close}>{t('Cancel')}</Button>
      </div>
    </form>
  )
}
