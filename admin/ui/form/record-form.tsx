import { useEffect, useRef, useState, type FormEvent, type ReactNode } from 'react'
import { flushSync } from 'react-dom'
import { Link, useNavigate } from 'react-router-dom'
import type { ActionAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import { refusalOf } from '../base/api.js'
import { follow } from '../base/follow.js'
import { notify } from '../base/notify.js'
import { recordPath } from '../base/paths.js'
import { state } from '../base/state.js'
import { t } from '../base/translate.js'
import { refresh } from '../base/use-answer.js'
import { useShortcut } from '../base/use-shortcut.js'
import { Button } from '../components/button.js'
import { Warnings } from '../components/report.js'
import { fieldsOnForm, isFixed } from './form-fields.js'
import { FormTabs } from './form-tabs.js'
import { inlineLists } from './inline-drafts.js'
import { LeaveGuard } from './leave-guard.js'
import { useForm, type Form } from './use-form.js'
import { useWarnings } from './use-warnings.js'

interface RecordFormProps {
  model: ModelView
  /** Absent for a new record. */
  record?: RecordView
  cancelPath: string
  onSaved: (answer: ActionAnswer, wantsAnother: boolean) => void
  onInput?: () => void
}

export function RecordForm(props: RecordFormProps): ReactNode {
  const { model, record, cancelPath, onSaved, onInput } = props
  const form = useForm(model, record)
  const navigate = useNavigate()
  const element = useRef<HTMLFormElement>(null)
  const isSaved = useRef(false)
  const [refusals, setRefusals] = useState(0)
  const warnings = useWarnings(model, record?.id, form.values)

  const submit = async (event: FormEvent): Promise<void> => {
    event.preventDefault()
    if (form.isSaving) return
    const wantsAnother = (event.nativeEvent as SubmitEvent).submitter?.id === 'save-and-add'
    const answer = await form.save()
    if (refusalOf(answer)) {
      setRefusals(refusals + 1)
      return refresh()
    }
    isSaved.current = true
    notify(answer.notice)
    const elsewhere = wantsAnother ? undefined : redirectOf(model, answer)
    if (elsewhere) follow(elsewhere, navigate, { replace: !record })
    else onSaved(answer, wantsAnother)
  }
  const submitByKey = (): void => {
    // AdminJS's inputs hand over their text when they lose the focus.
    const input = document.activeElement
    if (input instanceof HTMLElement && input.closest('.hosted-edit')) flushSync(() => input.blur())
    element.current?.requestSubmit()
  }
  useShortcut('Mod+s', submitByKey)
  useShortcut('Mod+Enter', submitByKey)
  const isNew = !record
  useEffect(() => {
    if (refusals === 0 && !isNew) return
    const stop = refusals > 0 ? '[aria-invalid=true]' : '.field :is(input, select, textarea)'
    element.current?.querySelector<HTMLElement>(stop)?.focus()
  }, [refusals, isNew])

  return (
    <form
      ref={element}
      className="stack"
      onSubmit={(event) => void submit(event)}
      onInput={onInput}
    >
      <FormTabs {...{ model, record, form, refusals }} />
      <div className="action-bar">
        <Warnings warnings={warnings} />
        <p className="error" role="alert">
          {form.refusal && refusalInWords(model, form)}
        </p>
        <div className="buttons reversed">
          <Button kind="primary" type="submit" isBusy={form.isSaving}>
            {t('Save')}
          </Button>
          {!record && !model.single && (
            <Button type="submit" id="save-and-add" isBusy={form.isSaving}>
              {t('Save and add another')}
            </Button>
          )}
          <Link className="button quiet" to={cancelPath}>
            {t('Cancel')}
          </Link>
        </div>
      </div>
      <LeaveGuard shouldAsk={() => form.isDirty && !isSaved.current} />
    </form>
  )
}

/** Where a developer's hook leads. Duebook's own answer names the record's page. */
function redirectOf(model: ModelView, { redirectUrl, record }: ActionAnswer): string | undefined {
  const own = [model.name, model.resourceId ?? model.name].map(
    (name) => state.rootPath + recordPath(name, record?.id ?? ''),
  )
  return redirectUrl && !own.includes(redirectUrl) ? redirectUrl : undefined
}

/** An error that has no field or row to stand beside is spelt out. */
function refusalInWords(model: ModelView, { errors, entered, refusal }: Form): string | undefined {
  const fields = fieldsOnForm(model, entered.record).filter(
    (field) => !isFixed(field, entered.record),
  )
  const isMarked = (name: string): boolean =>
    fields.some((field) => field.name === name.split('.')[0]) ||
    inlineLists(model, !entered.record).some((related) => name.startsWith(`${related.name}.`))
  const names = Object.keys(errors)
  if (names.length === 0) return refusal
  // A plugin may repeat a hidden field's error beside its own.
  const marked = names.filter(isMarked).map((name) => errors[name])
  const unmarked = names
    .filter((name) => errors[name] && !marked.includes(errors[name]))
    .map((name) => {
      const label = model.fields.find((field) => field.name === name)?.label
      return label ? `${label}: ${errors[name]}` : errors[name]
    })
  return unmarked.join(' ') || t('Nothing was saved. Please check what is marked.')
}
