import { useState, type ReactNode } from 'react'
import { useNavigate } from 'react-router-dom'
import type { Values } from '../../../src/schema/declarations/description.js'
import type { ActionAnswer, ActionView } from '../../protocol/protocol.js'
import { follow } from '../base/follow.js'
import { withQuery } from '../base/paths.js'
import { t } from '../base/translate.js'
import { refresh, useAnswer } from '../base/use-answer.js'
import { Callout } from '../components/callout.js'
import { ReportView } from '../components/report.js'
import { PostDialog } from '../runs/post-dialog.js'
import { isBlank, newDraft, valuesIn } from '../values/draft.js'
import { Field } from '../values/field.js'

export interface ActionRequest {
  action: Pick<ActionView, 'label' | 'help' | 'inputs' | 'hasPreview' | 'guard' | 'variant'>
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
  const values = valuesIn(action.inputs, draft)
  const inputs = action.inputs.filter(({ widget }) => widget !== 'once')
  const finish = ({ run, redirectUrl }: ActionAnswer): void => {
    refresh()
    onFinished?.()
    if (redirectUrl && !run) follow(redirectUrl, navigate)
  }
  return (
    <PostDialog
      title={action.label}
      verb={verb ?? action.label}
      // The action's own name may be "Cancel".
      dismissal={t('Back')}
      isDangerous={action.variant === 'danger'}
      {...{ path, onClose }}
      body={{ ...body, ...values }}
      marks={inputs.map(({ name }) => name)}
      onRun={refresh}
      onDone={finish}
    >
      {(errors, isRefused) => (
        <>
          {subject && <p className="subject">{subject}</p>}
          {action.help && <p className="muted">{action.help}</p>}
          {action.guard && <p>{action.guard}</p>}
          {inputs.map((field) => (
            <Field
              key={field.name}
              field={field}
              value={draft[field.name] ?? null}
              error={errors[field.name]}
              onChange={(value) => setDraft((last) => ({ ...last, [field.name]: value }))}
            />
          ))}
          {action.hasPreview && !isRefused && <Preview {...props} values={values} />}
        </>
      )}
    </PostDialog>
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
