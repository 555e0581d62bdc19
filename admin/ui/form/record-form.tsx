import { useEffect, useRef, useState, type FormEvent, type ReactNode } from 'react'
import { Link } from 'react-router-dom'
import type { ActionAnswer, ModelView, RecordView } from '../../protocol/protocol.js'
import { refusalOf } from '../base/api.js'
import { notify } from '../base/notify.js'
import { t } from '../base/translate.js'
import { refresh } from '../base/use-answer.js'
import { useShortcut } from '../base/use-shortcut.js'
import { Button } from '../components/button.js'
import { Warnings } from '../components/report.js'
import { FormFields } from './form-fields.js'
import { inlineLists } from './inline-drafts.js'
import { InlineList } from './inline-list.js'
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
    onSaved(answer, wantsAnother)
  }
  useShortcut('Mod+s', () => element.current?.requestSubmit())
  useShortcut('Mod+Enter', () => element.current?.requestSubmit())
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
      <FormFields {...{ model, record, form }} />
      {inlineLists(model).map((related) => (
        <InlineList
          key={related.name}
          {...{ related, parentId: record?.id, rows: form.rows, onRows: form.setRows }}
        />
      ))}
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

/** An error that has no field or row to stand beside is spelt out. */
function refusalInWords(model: ModelView, { errors, fields, refusal }: Form): string | undefined {
  const names = Object.keys(errors)
  const isMarked = (name: string): boolean =>
    fields.some((field) => field.name === name.split('.')[0]) ||
    inlineLists(model).some((related) => name.startsWith(`${related.name}.`))
  if (names.length === 0) return refusal
  const unmarked = names.filter((name) => !isMarked(name)).map((name) => errors[name])
  return unmarked.join(' ') || t('Nothing was saved. Please check what is marked.')
}
