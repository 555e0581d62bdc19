import { useState, type FormEvent, type ReactNode } from 'react'
import { useNavigate } from 'react-router-dom'
import type { Values } from '../../../src/schema/description.js'
import type { ActionAnswer, ActionView } from '../../protocol.js'
import { errorsOf, post, refusalOf } from '../api.js'
import { Button } from '../components/button.js'
import { Callout } from '../components/callout.js'
import { Dialog } from '../components/dialog.js'
import { ReportView } from '../components/report.js'
import { RunProgress } from '../jobs/run-progress.js'
import { notify } from '../layout/notices.js'
import { withinApp, withQuery } from '../paths.js'
import { t } from '../translate.js'
import { refresh, useAnswer } from '../use-answer.js'
import { isBlank, newDraft, valuesIn } from '../values/draft.js'
import { Field } from '../values/field.js'

export interface ActionRequest {
  action: Pick<ActionView, 'label' | 'help' | 'inputs' | 'hasPreview'>
  /** Where to POST, and where to GET the preview unless `previewPath` is given. */
  path: string
  previewPath?: string
  body?: object
  /** What it acts on, in words. */
  subject?: string
  /** The text of the button that goes ahead, where the label will not do. */
  verb?: string
}

interface ActionDialogProps extends ActionRequest {
  onClose: () => void
  /** It was done, and the dialog has closed. */
  onFinished?: () => void
}

export function ActionDialog(props: ActionDialogProps): ReactNode {
  const { action, path, body, subject, verb, onClose, onFinished } = props
  const navigate = useNavigate()
  const [draft, setDraft] = useState(() => newDraft(action.inputs))
  const [outcome, setOutcome] = useState<ActionAnswer>({})
  const [isBusy, setBusy] = useState(false)
  const values = valuesIn(action.inputs, draft)
  const inputs = action.inputs.filter(({ widget }) => widget !== 'once')
  const errors = errorsOf(outcome)
  const refusal = inputs.some(({ name }) => errors[name]) ? undefined : refusalOf(outcome)

  const finish = (): void => {
    onClose()
    onFinished?.()
  }
  const submit = async (event: FormEvent): Promise<void> => {
    event.preventDefault()
    setBusy(true)
    const answer = await post(path, { ...body, ...values })
    setBusy(false)
    setOutcome(answer)
    if (refusalOf(answer) && !answer.run) return
    refresh()
    if (answer.run) return
    notify(answer.notice)
    finish()
    if (answer.redirectUrl) navigate(withinApp(answer.redirectUrl))
  }

  return (
    <Dialog title={action.label} onClose={outcome.run ? finish : onClose}>
      {outcome.run ? (
        <RunProgress started={outcome.run} onClose={finish} />
      ) : (
        <form className="stack" onSubmit={(event) => void submit(event)}>
          {subject && <p className="subject">{subject}</p>}
          {action.help && <p className="muted">{action.help}</p>}
          {inputs.map((field) => (
            <Field
              key={field.name}
              field={field}
              value={draft[field.name] ?? null}
              error={errors[field.name]}
              onChange={(value) => {
                setDraft((last) => ({ ...last, [field.name]: value }))
                setOutcome({})
              }}
            />
          ))}
          {refusal && <Callout tone="bad">{refusal}</Callout>}
          {action.hasPreview && !refusalOf(outcome) && <Preview {...props} values={values} />}
          <footer>
            <Button onClick={onClose}>{t('Back')}</Button>
            <Button kind="primary" type="submit" isBusy={isBusy}>
              {verb ?? action.label}
            </Button>
          </footer>
        </form>
      )}
    </Dialog>
  )
}

function Preview(props: ActionRequest & { values: Values }): ReactNode {
  const { action, path, previewPath = path, values } = props
  const isComplete = action.inputs.every(
    ({ name, required }) => !required || !isBlank(values[name]),
  )
  const pairs = Object.entries(values).flatMap(([name, value]) =>
    [value].flat().map((item) => [name, String(item ?? '')]),
  )
  const { answer, error, isLoading } = useAnswer(
    isComplete ? withQuery(previewPath, new URLSearchParams(pairs)) : undefined,
    { delayMs: action.inputs.length > 0 ? 250 : 0 },
  )
  if (!isComplete) return <p className="muted">{t('Fill this in to see what will happen.')}</p>
  if (error) return <Callout tone="warning">{error}</Callout>
  return (
    <div aria-live="polite" aria-busy={isLoading}>
      {answer?.preview && <ReportView report={answer.preview} />}
      {!answer && <p className="muted">{t('Working out what will happen…')}</p>}
    </div>
  )
}
